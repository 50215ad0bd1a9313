// A caller's name in the audit log is an account, and then the person's own name if that is known.
const LONGEST_NAME = 200;

export function actorOf(account: string, name: string | undefined): string {
  const plain = name?.replace(/\p{C}/gu, ' ').slice(0, LONGEST_NAME).toWellFormed().trim();
  return plain ? `${account} ${plain}` : account;
}

export function officerOf(actor: string): string | undefined {
  return /^(?:local|(?:token|jwt|cli):\S*) (.+)$/s.exec(actor)?.[1];
}

/** For a person to read. */
export function actorText(actor: string): string {
  const account = actor.replace(/^(token|cli|jwt):/, (_, kind) =>
    kind === 'token' ? 'the holder of token ' : 'user ',
  );
  return officerOf(actor) ?? (actor === 'local' ? 'an officer who gave no name' : account);
}
