import type { VNode } from "preact";
import { useState } from "preact/hooks";
import {
  api,
  Button,
  Card,
  Choice,
  ErrorText,
  useResource,
  useTask,
} from "../../../core/panel/mod.ts";
import type { Scope } from "../../../core/routes/route.ts";
import type { TokenInfo } from "../../api/tokens.ts";

const SCOPES: Record<Scope, string> = {
  signal: "May show signals on the lights, and nothing else.",
  read: "May read state and follow events, and change nothing.",
  desktop: "For blinkbus desktop: may report the focus, and be given programs to run.",
  admin: "May do everything.",
};

/** Makes and revokes named tokens. */
export function TokensPage(): VNode {
  const tokens = useResource<TokenInfo[]>("/api/tokens", { everyMs: 5000 });
  const [name, setName] = useState("");
  const [scope, setScope] = useState<Scope>("signal");
  const [made, setMade] = useState<{ name: string; token: string }>();
  const task = useTask();

  const create = async (): Promise<void> => {
    setMade(await api<typeof made>("POST", "/api/tokens", { name, scope }));
    setName("");
    tokens.reload();
  };
  const revoke = async (name: string): Promise<void> => {
    await api("DELETE", `/api/tokens/${name}`);
    if (made?.name === name) setMade(undefined);
    tokens.reload();
  };
  return (
    <>
      <h1>Tokens</h1>
      <ErrorText error={task.error ?? tokens.error} labels={{ name: "Name" }} />
      <div class="columns">
        <Card title="New token">
          <form
            class="stack"
            onSubmit={(event) => {
              event.preventDefault();
              task.run(create);
            }}
          >
            <label class="field">
              Name
              <input
                required
                value={name}
                onInput={(event) => setName(event.currentTarget.value)}
              />
            </label>
            <Choice
              label="Scope"
              options={Object.keys(SCOPES) as Scope[]}
              value={scope}
              onChange={setScope}
            />
            <p class="muted">{SCOPES[scope]}</p>
            <div>
              <button type="submit" class="primary">Make token</button>
            </div>
          </form>
          {made && (
            <p class="notice" role="status">
              Copy the token of {made.name} now; it is not shown again. <code>{made.token}</code>
            </p>
          )}
        </Card>
        <Card title="In use">
          {tokens.data?.length === 0 && <p class="empty">There are no named tokens.</p>}
          {tokens.data?.map(({ name, scope, createdAt }) => (
            <div key={name} class="row spread">
              <span class="row">
                <strong>{name}</strong>
                <span class="badge">{scope}</span>
                <span class="muted">{new Date(createdAt).toLocaleDateString()}</span>
              </span>
              <Button
                icon="trash"
                tooltip={`Revoke ${name}`}
                onClick={() => task.run(() => revoke(name))}
              />
            </div>
          ))}
        </Card>
      </div>
    </>
  );
}
