import { detailsOf, type Problem } from "../../core/util/problem.ts";

const TITLES: Record<number, string> = {
  400: "Bad Request",
  401: "Unauthorized",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  409: "Conflict",
  412: "Precondition Failed",
  413: "Content Too Large",
  422: "Unprocessable Content",
  429: "Too Many Requests",
  500: "Internal Server Error",
  502: "Bad Gateway",
  503: "Service Unavailable",
  504: "Gateway Timeout",
  507: "Insufficient Storage",
};

/** Returns a response that describes `problem` as RFC 9457 JSON. */
export function problemResponse(
  problem: Problem,
  headers: Record<string, string> = {},
): Response {
  const { status, message: detail, extra } = problem;
  const title = TITLES[status] ?? "Error";
  const body = { type: "about:blank", title, status, detail, ...extra, ...detailsOf(problem) };
  return Response.json(body, {
    status,
    headers: {
      "content-type": "application/problem+json",
      "x-content-type-options": "nosniff",
      ...status === 401 && { "www-authenticate": "Bearer" },
      ...headers,
    },
  });
}
