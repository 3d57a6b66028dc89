import assert from "node:assert/strict";
import { formatOf } from "../../../plugins/stats-tally/body_format.ts";
import { tallyText } from "../../../plugins/stats-tally/tally_text.ts";
import Upload from "../../../plugins/stats-tally/upload.ts";

Deno.test("a lone number gives what the CSV reader gives", async () => {
  // As the API answers it, and without `first`, which only a tally with timestamps reads.
  const answer = (part) => JSON.parse(JSON.stringify({ ...part, first: undefined }));
  for (const text of ["7", "007", "-0", "2020\n", "-1.5\r\n", "0.12345", "999999999999999"]) {
    assert.equal(formatOf(text, "text/plain;charset=UTF-8", {}), "number");
    const body = new TextEncoder().encode(text);
    const upload = new Upload();
    upload.write(body);
    assert.deepEqual(answer(await upload.end("", {})), answer(tallyText(body, "", {})));
  }
});

Deno.test("a number that is ambiguous or comes with options goes to the CSV reader", () => {
  assert.equal(formatOf("1.234", "", {}), "csv");
  assert.equal(formatOf("7\n\n", "", {}), "csv");
  assert.equal(formatOf("1.5", "", { decimal: "comma" }), "csv");
  assert.equal(formatOf("7", "text/csv; charset=utf-16", {}), "csv");
});
