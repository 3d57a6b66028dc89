import assert from "node:assert/strict";
import { Ajv2020 } from "ajv/dist/2020.js";

/** The OpenAPI document that `service` serves, and checks against it. */
export async function servedDocument(service) {
  const document = (await service.call("GET", "/api/openapi.json")).body;
  const ajv = new Ajv2020({ strict: false, validateFormats: false }).addSchema(document, "api");
  const operations = new Map(
    Object.entries(document.paths).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, operation]) => [
        `${method.toUpperCase()} ${path}`,
        { ...operation, method, path },
      ])
    ),
  );

  function assertFits(name, place, value) {
    const { path, method } = operations.get(name);
    const pointer = ["paths", path, method, ...place, "schema"]
      .map((key) => encodeURIComponent(String(key).replaceAll("/", "~1"))).join("/");
    const fits = ajv.getSchema(`api#/${pointer}`);
    assert.ok(fits, `${name}: ${place.join(" ")} has no schema`);
    assert.ok(fits(value), `${name}: ${ajv.errorsText(fits.errors)}`);
  }

  return {
    document,
    /** Each operation by its name, such as `GET /api/plugins/{id}`. */
    operations,

    /** Asserts that `value` is a JSON body that the operation takes. */
    assertBody: (name, value) =>
      assertFits(name, ["requestBody", "content", "application/json"], value),

    /** Asserts the status, the media type and, if `read`, the JSON. Leaves other bodies unread. */
    async assertAnswer(name, response, { read = true } = {}) {
      const status = response.status < 400 ? response.status : "default";
      const { content } = operations.get(name).responses[status] ?? {};
      assert.ok(content, `${name} answered ${status}, which it does not declare`);
      if (!response.body) return assert.deepEqual(content, {}, `${name} answered with no body`);
      if (content["*/*"]) return;
      const type = response.headers.get("content-type")?.split(";")[0];
      assert.ok(content[type], `${name} answered ${type}, which it does not declare`);
      if (!read || !/[/+]json$/.test(type)) return;
      const json = await response.json();
      // The schema of the document itself is OpenAPI's.
      if (response.ok && name === "GET /api/openapi.json") return json;
      assertFits(name, ["responses", status, "content", type], json);
      return json;
    },
  };
}
