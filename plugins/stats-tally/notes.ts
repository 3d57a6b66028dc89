import { asQueryParameter, formatPhrase, mentionsOption, type Phrase } from "./csv/phrase.ts";

/** The members of a response that say what was assumed or skipped. */
export interface Notes {
  notes: string[];
  /** The same notes with their options as data. It is present only if a note mentions an option. */
  noteParts?: Phrase[];
}

export function notesForResponse(phrases: Phrase[]): Notes {
  const notes = phrases.map((note) => formatPhrase(note, asQueryParameter));
  return phrases.some(mentionsOption) ? { notes, noteParts: phrases } : { notes };
}
