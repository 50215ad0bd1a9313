import { type Cipher, createCipheriv, createDecipheriv, createHmac } from 'node:crypto';
import { personTag } from '../model/keys';
import type { Standing } from './scopes';

const PSEUDONYM = /^(donor|recipient|mentioned)-([0-9a-f]{32})$/;

export function roleOfPseudonym(text: string): Standing | undefined {
  return PSEUDONYM.exec(text)?.[1] as Standing | undefined;
}

/**
 * A pseudonym is the hash of a patient's key, encrypted as one AES block under a key of the role.
 * So it is stable, finds its patient by one index look-up, and tells nothing about the other role.
 */
export class Pseudonyms {
  private readonly ciphers: Record<Standing, Cipher>;

  constructor(readonly secret: string) {
    const cipher = (role: Standing): Cipher =>
      createCipheriv('aes-256-ecb', this.keyOf(role), null).setAutoPadding(false);
    this.ciphers = { donor: cipher('donor'), recipient: cipher('recipient'), mentioned: cipher('mentioned') };
  }

  of(patientKey: string, role: Standing): string {
    return `${role}-${this.ciphers[role].update(Buffer.from(personTag(patientKey), 'hex')).toString('hex')}`;
  }

  /** The tag on the patient's node. Undefined for text that is no pseudonym. */
  tagOf(pseudonym: string): string | undefined {
    const [, role, block] = PSEUDONYM.exec(pseudonym) ?? [];
    if (!block) return undefined;
    const decipher = createDecipheriv('aes-256-ecb', this.keyOf(role as Standing), null).setAutoPadding(
      false,
    );
    return decipher.update(Buffer.from(block, 'hex')).toString('hex');
  }

  private keyOf(role: Standing): Buffer {
    return createHmac('sha256', this.secret).update(`pseudonym ${role}`).digest();
  }
}
