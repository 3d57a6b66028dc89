import { Buffer } from "node:buffer";
import { connect, createServer } from "node:net";

/** A loopback relay to `broker`, which stands in for it and fails as a network does. */
export async function linkTo(broker) {
  const sockets = new Set();
  const incoming = new Set();
  const lost = [];
  const server = createServer((near) => {
    const far = connect(broker.port, "127.0.0.1");
    for (const [from, to] of [[near, far], [far, near]]) {
      sockets.add(from.setNoDelay());
      from.on("error", () => {}).on("close", () => to.destroy());
    }
    const pass = (to, bytes) => link.silent ? link.swallowed += bytes.length : to.write(bytes);
    near.on("data", (bytes) => pass(far, bytes));
    onPackets(
      far,
      (packet) =>
        lost.some((topic) => packet.includes(topic) && isPublish(packet)) || pass(near, packet),
    );
    incoming.add(far);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const link = {
    url: `mqtt://127.0.0.1:${server.address().port}`,
    watch: broker.watch,
    /** While true, all is lost both ways, and neither side is told. */
    silent: false,
    swallowed: 0,
    /** From now on, the broker's messages on `topic` do not arrive. */
    lose: (topic) => lost.push(topic),
    /** Reads nothing from the broker until `release`. */
    hold: () => incoming.forEach((socket) => socket.pause()),
    release: () => incoming.forEach((socket) => socket.resume()),
    cut() {
      for (const socket of sockets) socket.destroy();
    },
    async [Symbol.asyncDispose]() {
      link.cut();
      await new Promise((resolve) => server.close(resolve));
    },
  };
  return link;
}

function isPublish(packet) {
  return packet[0] >> 4 === 3;
}

/** Calls `take` with each whole MQTT packet: a byte, a length in groups of 7 bits, and the rest. */
function onPackets(socket, take) {
  let rest = Buffer.alloc(0);
  socket.on("data", (bytes) => {
    rest = Buffer.concat([rest, bytes]);
    while (true) {
      const last = rest.findIndex((byte, at) => at > 0 && byte < 128);
      if (last < 0) return;
      const length = rest.subarray(1, last + 1).reduceRight(
        (sum, byte) => sum * 128 + byte % 128,
        0,
      );
      const end = last + 1 + length;
      if (end > rest.length) return;
      take(rest.subarray(0, end));
      rest = rest.subarray(end);
    }
  });
}
