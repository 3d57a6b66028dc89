import type { Hook } from "../config.ts";

export const BASE = "/api/plugins/feeds";

/** Each kind of hook, and where its address goes. */
export const HOOKS: Record<NonNullable<Hook["preset"]> | "other", [title: string, how: string]> = {
  "alertmanager": ["Alertmanager", "Make it the url of a receiver's webhook_configs."],
  "grafana": ["Grafana", "Add a contact point of the type Webhook, with this URL."],
  "github": ["GitHub", "Add a webhook in the repository's settings, with the event Workflow runs."],
  "gitlab": ["GitLab", "Add a webhook in the project's settings, with Pipeline events."],
  "uptime-kuma": ["Uptime Kuma", "Set up a notification of the type Webhook, with this Post URL."],
  "other": ["Any other sender", "POST JSON, a form or text to it."],
};

/** Each kind of poll by its field, with that field's label and an example. */
export const POLLS = {
  repo: ["GitHub Actions", "Repository", "owner/name"],
  url: ["An address", "Address", "http://localhost:3000/health"],
  command: ["A command", "Program and arguments", "systemctl is-active nginx"],
  folder: ["The files in a folder", "Folder", "/home/me/Maildir/new"],
  topic: ["An MQTT topic", "Topic", "home/door"],
} as const;
