/** The common format into which every hook and poll converts its input. @module */

const MAX_SUBJECT_LENGTH = 1000;
const MAX_LABEL_LENGTH = 300;
const MAX_LINK_LENGTH = 2000;

/**
 * The state of one subject at one moment. A subject is something that fails and recovers
 * independently: an alert, a monitor, or a workflow on a branch.
 *
 * Reports are saved in the store, so the names of their fields must not change.
 */
export interface Report {
  /** Identifies the subject within its feed. */
  subject: string;
  /**
   * `ended` is for a run without a result, such as a cancelled run. The previous result remains
   * valid.
   */
  state: "busy" | "failed" | "ok" | "ended";
  /**
   * Tells which of two reports is newer, because deliveries can arrive out of order. The numbers
   * come from the sender, and are compared like the parts of a version: `[8, 1]` is after `[7, 2]`.
   */
  order: number[];
  label: string;
  link?: string | null;
  /** A set of subjects that can be cleared together, such as all workflows on one branch. */
  group?: string;
  /**
   * Set for a sender that can reuse an old `order`. For this long after a recovery, a report with
   * an older order is ignored as a late delivery. After that, such a report is accepted.
   */
  lateWithinMs?: number;
  /** Whether the subject was cleared rather than recovered, as when its branch is deleted. */
  isGone?: boolean;
  /** How long to show a failure for which no recovery will be sent. */
  ttlMs?: number;
}

/** The content of one delivery or one poll result. */
export interface FeedUpdate {
  reports: Report[];
  /** A group whose subjects have all recovered or no longer exist. */
  endedGroup?: string;
  /** A remark for the history, such as why there are no reports. */
  note?: string;
}

/** Whether `report` comes after `other` by their `order`. */
export function isNewer(report: Report, other: Report): boolean {
  for (let index = 0; index < report.order.length; index++) {
    const difference = report.order[index] - (other.order[index] ?? 0);
    if (difference) return difference > 0;
  }
  return false;
}

/** Makes the subject and label valid, so that unusual text cannot prevent an alert from showing. */
export function sanitizeTexts(report: Report): Report {
  let label = report.label.replace(/\s+/g, " ").trim() || report.subject;
  if (label.length > MAX_LABEL_LENGTH) {
    label = `${label.slice(0, MAX_LABEL_LENGTH - 1).toWellFormed()}…`;
  }
  return { ...report, subject: report.subject.slice(0, MAX_SUBJECT_LENGTH).toWellFormed(), label };
}

/**
 * Removes the credentials from a link, because anyone with a read token sees it. Returns undefined
 * if the notifier would refuse the link.
 */
export function sanitizeLink(link: Report["link"]): string | undefined {
  const url = URL.parse(link ?? "");
  if (!url || !/^https?:$/.test(url.protocol)) return undefined;
  url.username = "";
  url.password = "";
  return url.href.length <= MAX_LINK_LENGTH ? url.href : undefined;
}
