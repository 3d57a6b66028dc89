import { Aedes } from "aedes";
import { createServer } from "node:net";
import { watchBroker } from "./mosquitto.js";

/** A broker that speaks only MQTT 3.1.1, in the shape that `startBroker` gives. */
export async function startAedes(options = {}) {
  const aedes = await Aedes.createBroker(options);
  const sockets = [];
  const server = createServer((socket) => {
    sockets.push(socket);
    aedes.handle(socket);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address();
  const url = `mqtt://127.0.0.1:${port}`;
  const clients = [];
  return {
    port,
    url,
    /** Publishes from inside, as on Deno aedes stalls on reading a packet over 64 KiB. */
    publish: (topic, payload) => aedes.publish({ topic, payload }, () => {}),
    watch: (filter) => watchBroker(url, clients, filter, { protocolVersion: 4 }),
    async [Symbol.asyncDispose]() {
      for (const client of clients) client.end(true);
      await new Promise((resolve) => aedes.close(resolve));
      for (const socket of sockets) socket.destroy();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
