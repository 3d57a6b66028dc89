/** The kinds of feed that the panel offers, with their labels. @module */

import type { PresetName } from "../config.ts";

export const API_BASE = "/api/plugins/feeds";

/** A hook's preset, or `other` for a hook without a preset. */
export type HookKind = PresetName | "other";
/** The config field that names a poll's source. */
export type PollKind = keyof typeof POLL_KINDS;

/** `instructions` say where to paste the hook's address in the sender. */
export const HOOK_KINDS: Record<HookKind, { title: string; instructions: string }> = {
  "alertmanager": {
    title: "Alertmanager",
    instructions: "Make it the url of a receiver's webhook_configs.",
  },
  "grafana": {
    title: "Grafana",
    instructions: "Add a contact point of the type Webhook, with this URL.",
  },
  "github": {
    title: "GitHub",
    instructions: "Add a webhook in the repository's settings, with the event Workflow runs.",
  },
  "gitlab": {
    title: "GitLab",
    instructions: "Add a webhook in the project's settings, with Pipeline events.",
  },
  "uptime-kuma": {
    title: "Uptime Kuma",
    instructions: "Set up a notification of the type Webhook, with this Post URL.",
  },
  "other": { title: "Any other sender", instructions: "POST JSON, a form or text to it." },
};

/** `label` and `example` belong to the text field in which the user enters the poll's source. */
export const POLL_KINDS = {
  repo: { title: "GitHub Actions", label: "Repository", example: "owner/name" },
  url: { title: "An address", label: "Address", example: "http://localhost:3000/health" },
  command: {
    title: "A command",
    label: "Program and arguments",
    example: "systemctl is-active nginx",
  },
  folder: { title: "The files in a folder", label: "Folder", example: "/home/me/Maildir/new" },
  topic: { title: "An MQTT topic", label: "Topic", example: "home/door" },
} as const;
