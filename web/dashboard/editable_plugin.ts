import { useLayoutEffect, useMemo } from "preact/hooks";
import type { PluginStatus } from "../../core/host/status.ts";
import { saveConfig } from "../../core/panel/live.ts";
import { type PanelProps, type Problem, useResource } from "../../core/panel/mod.ts";
import { hasSecrets } from "./json_schema.ts";

/**
 * What a plugin's panel and settings form edit: for an admin the config with its secrets, and for a
 * read token the masked one. `editable` is absent until it has loaded. Its config and etag come
 * from one answer, so a save from a copy that lags behind gets a 412.
 */
export function useEditablePlugin(
  status: PluginStatus,
): { editable?: PanelProps; error?: Problem } {
  const isMasked = useMemo(() => hasSecrets(status.configSchema), [status.configSchema]);
  const { data, error, reload } = useResource<PluginStatus>(
    isMasked ? `/api/plugins/${status.id}/config` : undefined,
  );
  useLayoutEffect(() => {
    if (data && data.etag !== status.etag) reload();
  }, [data?.etag, status.etag]);

  const isReader = error?.status === 403;
  const source = isMasked && !isReader ? data : status;
  if (!source) return { error };
  const plugin = { ...status, config: source.config, etag: source.etag };
  const save = async (fields: object): Promise<PluginStatus> => {
    const saved = await saveConfig(plugin, fields);
    // The next edit must start from what was just saved.
    await reload();
    return saved;
  };
  return { editable: { plugin, config: plugin.config, save }, error: isReader ? undefined : error };
}
