// Runs the real watchdog for a service that hands over three grabbed nodes and then stalls. The
// nodes are /dev/null. Prints the descriptor and the value of each ioctl that the watchdog makes.
import { startWatchdogProcess } from "../../../plugins/evdev/linux/watchdog_process.ts";
import { MessageType, sendMessage } from "../../../plugins/evdev/linux/watchdog_protocol.ts";
import { DESCRIPTOR_FLAGS, libc, openDevice } from "../../../plugins/evdev/linux/libc.ts";

const [AF_UNIX, SOCK_SEQPACKET, F_DUPFD] = [1, 5, 0];
const pair = new Int32Array(2);
libc().socketpair(AF_UNIX, SOCK_SEQPACKET | DESCRIPTOR_FLAGS, 0, pair);
// The watchdog takes the number of its socket from the command line.
libc().fcntl(pair[1], F_DUPFD, Number(Deno.args[0]));

// The service's end of the pair stands in for a connection to systemd's socket.
Deno.env.set("BLINKBUS_GUARD", "unused");
Object.assign(libc(), { socket: () => pair[0], connect: () => 0 });
const link = startWatchdogProcess({ adopt() {} }, () => {});
sendMessage(pair[1], [MessageType.READY]);
link.read();
const node = () => ({ descriptor: openDevice("/dev/null") });
link.protect([{ grabbed: node(), uinput: node() }, { grabbed: node() }, { grabbed: node() }]);
link.heartbeat(true);

const calls = [];
libc().ioctlNumber = (descriptor, _request, value) => calls.push([descriptor, Number(value)]);
// The watchdog's last act is to say that it has released the grabs.
console.error = () => {
  console.log(JSON.stringify(calls));
  Deno.exit();
};
await import("../../../plugins/evdev/linux/guard.ts");
