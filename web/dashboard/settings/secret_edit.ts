/**
 * An unsaved change to a secret. It takes the secret's place in the form's draft, so it moves with
 * its list item, and is gone after a save or a discard. In JSON it is the new value.
 */
export class SecretEdit {
  constructor(
    readonly value: unknown,
    /** For a password: the stored value, and the text that was typed in its place. */
    readonly password?: { stored: unknown; typed: string },
  ) {}

  toJSON(): unknown {
    return this.value;
  }
}
