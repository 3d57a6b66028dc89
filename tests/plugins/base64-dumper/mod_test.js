import assert from "node:assert/strict";
import { HexDumper } from "../../../plugins/base64-dumper/dumper/hex_dumper.ts";
import { MAX_LARGE_JOBS, STALL_MS } from "../../../plugins/base64-dumper/exchange.ts";
import { MEMORY_BYTES } from "../../../plugins/base64-dumper/spool.ts";
import { spawnService, tempDir } from "../../support/process.js";
import { TOKEN } from "../../support/service.js";
import { fakeClock, until } from "../../support/wait.js";
import { bytesOf, dumperService, noise, PATH, textOf } from "./support.js";

const LARGE = noise(MEMORY_BYTES + 12_345);
const HI = `00000000: 48 69${" ".repeat(45)}Hi${" ".repeat(15)}\n`;

Deno.test("decode gives bytes, and dump their hex dump", async () => {
  await using service = await dumperService();
  const decoded = await service.post("decode", "SA==aQ==");
  assert.equal(decoded.body, "Hi");
  assert.equal(decoded.headers.get("content-type"), "application/octet-stream");
  assert.equal(decoded.headers.get("blinkbus-blocks"), "2");
  assert.equal((await service.post("dump", "SGk=")).body, HI);
  assert.equal((await service.post("dump?input=raw", "Hi")).body, HI);
  assert.equal((await service.post("dump")).body, "");
  assert.equal(
    (await service.post("dump?address=0x10&bytesPerLine=2&group=1", "SGk")).body,
    "00000010: 48  69  H i\n",
  );
});

Deno.test("an invalid character is a 422 with its location, or is counted if lenient", async () => {
  await using service = await dumperService();
  for (const path of ["decode?", "dump?", "dump?layout=side-by-side&"]) {
    const { status, body } = await service.post(`${path}lenient=false`, "S\nG!?k");
    assert.deepEqual([status, body.line, body.column], [422, 2, 2]);
    const lenient = await service.post(`${path}lenient=true`, "S\nG!?k");
    assert.match(lenient.body, /Hi/);
    assert.equal(lenient.headers.get("blinkbus-skipped"), "2");
  }
});

Deno.test("ignored text is reported, and marks resolves an ambiguous comma", async () => {
  await using service = await dumperService();
  const { body, headers } = await service.post("decode", "# mine\nkey: SGk=");
  assert.deepEqual(
    [body, headers.get("blinkbus-skipped"), headers.get("blinkbus-ignored")],
    ["Hi", "9", "comment, label"],
  );
  assert.match((await service.post("decode", "SGk,SGk")).body.detail, /set marks to digits/);
  assert.equal((await service.post("decode?marks=digits", "SGk,SGk")).body, "Hi?Hi");
  assert.equal((await service.post("decode?marks=separators", "SGk,SGk")).body, "HiHi");
  const beside = await service.post("dump?layout=side-by-side&marks=digits", "SGk,SGk");
  assert.match(beside.body, /48 69 3f {2}48 69/);

  await service.call("POST", "/api/events", { type: "data.base64", payload: { base64: "- SGk" } });
  await until(() => service.emitted("data.dump").length === 1);
  assert.deepEqual(service.emitted("data.dump")[0].ignored, ["list marker"]);
});

Deno.test("an error has a code, and names the option that would resolve it as data", async () => {
  await using service = await dumperService();
  for (
    const [text, code, suggestion] of [
      ["SGk,SGk", "base64-ambiguous-mark", { option: "marks", values: ["digits", "separators"] }],
      ["SG*k=", "base64-illegal-character", { option: "lenient", values: ["true"] }],
      ["<b>SGk=", "base64-markup", undefined],
    ]
  ) {
    const { body } = await service.post("decode", text);
    assert.deepEqual([body.code, body.suggestion], [code, suggestion]);
    assert.equal(body.detail, `${body.cause} ${body.fix}`);
  }
});

Deno.test("bad options, a form and too large a body are refused", async () => {
  await using service = await dumperService();
  for (
    const [query, detail] of [
      ["address=-1", /address: got "-1", expected a whole number/],
      ["address=0x100000000", /address: .* to 4294967295/],
      ["bytesPerLine=0", /bytesPerLine/],
      ["squeeze=maybe", /squeeze: got "maybe", expected true or false/],
      ["squeze=true", /Did you mean "squeeze"/],
    ]
  ) assert.match((await service.post(`dump?${query}`, "QQ")).body.detail, detail);
  const form = await service.post("dump?input=raw", "x", { "content-type": "multipart/form-data" });
  assert.match(form.body.detail, /--data-binary/);
  assert.equal((await service.post("dump", "QQ", { "content-length": 2 ** 30 })).status, 413);
});

Deno.test("a large body comes back whole, and an error at its end is a 422", async () => {
  await using service = await dumperService();
  const text = LARGE.toBase64();
  assert.deepEqual(await (await service.open("decode", text)).bytes(), LARGE);
  assert.ok((await service.post("dump", text)).body === new HexDumper().dump(LARGE));
  const { status, body } = await service.post("dump", `${text}\n*`);
  assert.deepEqual([status, body.line, body.column], [422, 2, 1]);
});

Deno.test("large jobs are limited, and give way when cancelled, stalled or stopped", async () => {
  await using service = await dumperService();
  using clock = fakeClock();
  const start = () => service.open("dump?input=raw", LARGE);
  const open = await Promise.all(Array.from({ length: MAX_LARGE_JOBS }, start));
  assert.equal((await start()).status, 429);
  assert.equal((await service.post("decode", "SGk")).body, "Hi");

  await open.pop().body.cancel();
  open.push(await start());
  assert.equal(open.at(-1).status, 200);

  await clock.tickAsync(STALL_MS * 3);
  for (const stalled of open) await assert.rejects(stalled.text());
  const last = await start();
  assert.equal(last.status, 200);
  await service.core.host.get("base64-dumper").setEnabled(false);
  await assert.rejects(last.text());
  assert.equal(clock.countTimers(), 0);
});

Deno.test("a body that is cut off is a 400, and is not logged", async () => {
  await using service = await dumperService();
  const body = new ReadableStream({ pull: (stream) => stream.error(new Error("reset")) });
  assert.equal((await service.post("decode", body)).status, 400);
  assert.deepEqual(service.log, []);
});

Deno.test("a client that sends all before it reads gets its answer, and no file stays", async () => {
  using temporary = tempDir();
  await using service = await spawnService({ env: { TMPDIR: temporary.path } });
  const digits = noise(12 << 20).toBase64();
  for (const [body, status] of [[digits, 200], [`*${digits}`, 422]]) {
    using socket = await Deno.connect({ hostname: "127.0.0.1", port: +new URL(service.url).port });
    const request = bytesOf(
      `POST ${PATH}decode HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer ${TOKEN}\r\n` +
        `Content-Length: ${body.length}\r\n\r\n${body}`,
    );
    for (let at = 0; at < request.length;) at += await socket.write(request.subarray(at));
    const head = new Uint8Array(12);
    await socket.read(head);
    assert.equal(textOf(head), `HTTP/1.1 ${status}`);
    assert.deepEqual([...Deno.readDirSync(temporary.path)], []);
  }
});

Deno.test("a chunked body comes back whole", async () => {
  await using service = await spawnService();
  const chunks = LARGE.toBase64().match(/.{1,20000}/g).map(bytesOf);
  const { body } = await service.call("POST", `${PATH}dump`, ReadableStream.from(chunks));
  assert.ok(body === new HexDumper().dump(LARGE));
});

Deno.test("a temporary directory that cannot be written is a 507", async () => {
  using temporary = tempDir();
  await using service = await spawnService({ env: { TMPDIR: `${temporary.path}/missing` } });
  const { status, body } = await service.call("POST", `${PATH}dump?input=raw`, LARGE);
  assert.equal(status, 507);
  assert.match(body.detail, /TMPDIR/);
});

Deno.test("data.base64 is answered by data.dump, in order", async () => {
  await using service = await dumperService();
  service.core.devices.add("test", { id: "pad", name: "Pad" });
  const payloads = [
    { base64: "SGk=", id: "a", note: "further fields are allowed" },
    { base64: "S!Gk", options: { lenient: true, bytesPerLine: 2 } },
    { base64: "S!Gk" },
    { base64: "SGk=", device: "pad" },
  ];
  const post = (payloads) =>
    service.call(
      "POST",
      "/api/events",
      payloads.map((payload) => ({ type: "data.base64", payload })),
    );
  assert.equal((await post(payloads)).status, 202);
  await until(() => service.emitted("data.dump").length === payloads.length);
  const [plain, lenient, faulty, hidden] = service.emitted("data.dump");
  const { seq } = service.events.find(({ type }) => type === "data.base64");
  assert.deepEqual(plain, { seq, id: "a", dump: HI, size: 2, skipped: 0 });
  assert.deepEqual([lenient.dump, lenient.skipped], ["00000000: 48 69  Hi\n", 1]);
  assert.deepEqual([faulty.dump, faulty.line, faulty.column], [undefined, 1, 2]);
  assert.match(hidden.error, /private device/);
  assert.equal(hidden.dump, undefined);
  assert.match((await post([{ base64: "A".repeat(65_537) }])).body.detail, /POST dump/);
});
