import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { BASE, tallyService } from "./support.js";

const history = (...rows) =>
  ["entity_id,state,last_changed"].concat(
    rows.map(([state, hour, id = "sensor.hall"]) =>
      `${id},${state},2030-01-01T0${hour}:00:00.000Z`
    ),
  ).join("\n");

Deno.test("a declared content type is trusted", async () => {
  await using service = await tallyService();
  const read = async (type, body, query = "") =>
    (await service.call("POST", `${BASE}/preview${query}`, body, { "content-type": type })).body;
  const dated = "[2026-01-01],5\n[2026-01-02],7\n";
  assert.deepEqual((await read("text/csv", dated, "?column=2")).values, [5, 7]);
  assert.deepEqual((await read("text/csv", "{a},5\n{b},7")).values, [5, 7]);
  assert.deepEqual((await read("text/tab-separated-values", "1,5\n2,5")).values, [1.5, 2.5]);
  assert.deepEqual((await read("text/plain", "[12:00:01] 5\n[12:00:02] 7")).values, [5, 7]);
  const polish = Buffer.from("5 z\xb3\n7 z\xb3", "latin1");
  assert.match((await read("text/csv; charset=iso-8859-2", polish)).notes[0], /their zł/);
  assert.equal((await read("text/csv; charset=x", "1")).status, 415);
  assert.equal((await read("application/json", "1\n2")).status, 400);
});

Deno.test("a preview shows how a text is split, and adds nothing", async () => {
  await using service = await tallyService();
  const before = (await service.call("GET", `${BASE}/tallies`)).body.length;
  const text = "Fuel\nprice;litres\n1,5;40";
  assert.deepEqual((await service.call("POST", `${BASE}/preview?weights=litres`, text)).body, {
    kind: "weighted",
    count: 1,
    values: [1.5],
    notes: ['Read the column "price".', "Skipped 1 row above the data (line 1)."],
    table: {
      delimiter: "semicolon",
      header: 2,
      columns: [
        { heading: "price", role: "values", cells: ["1,5"] },
        { heading: "litres", role: "weights", cells: ["40"] },
      ],
    },
  });
  assert.equal((await service.call("GET", `${BASE}/tallies`)).body.length, before);
});

Deno.test("errors and notes name their options both as query parameters and as data", async () => {
  await using service = await tallyService();
  const { body: problem } = await service.post("t", "n,v\nink,1\n#pen,9\ncap,3");
  const comments = (value) => ({ option: "comments", value });
  assert.partialDeepStrictEqual(problem, {
    code: "csv-ambiguous-comment",
    line: 3,
    fix: "Add ?comments=skip or ?comments=data.",
    fixParts: ["Add ", comments("skip"), " or ", comments("data"), "."],
  });

  for (const path of ["preview", "tallies/t/values"]) {
    const { notes, noteParts } = (await service.call("POST", `${BASE}/${path}`, "1.234")).body;
    assert.match(notes[0], /use \?decimal=comma\.$/);
    assert.deepEqual(noteParts[0].slice(-2), [{ option: "decimal", value: "comma" }, "."]);
  }
});

Deno.test("a Home Assistant history gives its mean over the time that is known", async () => {
  await using service = await tallyService();
  const post = async (name, text) =>
    (await service.post(name, text, "?timestamps=last_changed")).body;
  const first = await post(
    "hall",
    history(["unknown", 0], [20, 1], ["unavailable", 2], [24, 4], ["unavailable", 7]),
  );
  assert.deepEqual([first.mean, first.sumOfWeights, first.accepted], [23, 4 * 3600, 2]);
  assert.match(first.notes[1], /Skipped 3 rows without a value.*lines 2, 4, 6/);

  await service.call("POST", `${BASE}/disable`);
  await service.call("POST", `${BASE}/enable`);
  const second = await post("hall", history([28, 8], [0, 9]));
  assert.deepEqual([second.mean, second.sumOfWeights], [24, 5 * 3600]);

  const two = await post("two", history([1, 0], [2, 1, "sensor.porch"]));
  assert.match(two.detail, /Line 3: "sensor.porch" follows "sensor.hall"/);
});
