import * as x509 from '@peculiar/x509';
import { X509Certificate } from 'node:crypto';

const CLIENT_AUTH = '1.3.6.1.5.5.7.3.2';
const NAME_CONSTRAINTS = '2.5.29.30';
/** Key usage, alternative names, basic constraints and extended key usage. */
const UNDERSTOOD = new Set(['2.5.29.15', '2.5.29.17', '2.5.29.19', '2.5.29.37']);

/** The same serial number from every notation. Throws for what is not hexadecimal. */
export const serialOf = (hex: string): bigint => BigInt(`0x${hex.replaceAll(':', '')}`);

/** A parsed certificate. OpenSSL checks its signature, and @peculiar/x509 reads what Node does not show. */
export class Certificate {
  private readonly native: X509Certificate;
  private readonly fields: x509.X509Certificate;
  /** As in RFC 4514. Node escapes the parts alike, but lists them in the other order, by line or with ` + ` between. */
  readonly subject: string;
  readonly serial: bigint;
  readonly dnsNames: readonly string[];
  readonly uris: readonly string[];

  /** Throws for anything but exactly one certificate in DER. */
  constructor(der: Buffer) {
    this.native = new X509Certificate(der);
    // OpenSSL would pass over bytes after the end, or read PEM, and the two parsers must see the same.
    if (!this.native.raw.equals(der)) throw new Error('The certificate is not in DER.');
    this.fields = new x509.X509Certificate(new Uint8Array(der));
    const parts = ((this.native.subject as string | undefined) ?? '').split('\n');
    this.subject = parts
      .map((part) => part.split(' + ').reverse().join('+'))
      .reverse()
      .join(',');
    this.serial = serialOf(this.fields.serialNumber);
    const names = this.fields.getExtension(x509.SubjectAlternativeNameExtension)?.names.items ?? [];
    this.dnsNames = names.filter(({ type }) => type === 'dns').map(({ value }) => value.toLowerCase());
    this.uris = names.filter(({ type }) => type === 'url').map(({ value }) => value);
  }

  /** What a principal tells of it. The issuer and the serial number are written as Node writes them. */
  get claims(): Record<string, string> {
    return { subject: this.subject, certificateIssuer: this.native.issuer, serialNumber: this.native.serialNumber };
  }

  get issuer(): string {
    return this.fields.issuer;
  }

  get isAuthority(): boolean {
    return this.native.ca;
  }

  /** In milliseconds. Its last second belongs to it. */
  get lifetime(): { start: number; end: number } {
    return { start: this.fields.notBefore.getTime(), end: this.fields.notAfter.getTime() + 1000 };
  }

  /** `authoritiesBelow` counts those between this one and the client's own certificate. */
  hasIssued(other: Certificate, authoritiesBelow: number): boolean {
    const { pathLength = Infinity } = this.fields.getExtension(x509.BasicConstraintsExtension) ?? {};
    return (
      this.isAuthority &&
      authoritiesBelow <= pathLength &&
      other.native.checkIssued(this.native) &&
      other.native.verify(this.native.publicKey)
    );
  }

  /** Why it cannot be part of a client's chain, if so. What cannot be checked here is refused (RFC 5280, 4.2). */
  get flaw(): string | undefined {
    const { fields } = this;
    const purposes = fields.getExtension(x509.ExtendedKeyUsageExtension)?.usages;
    const usages = fields.getExtension(x509.KeyUsagesExtension)?.usages ?? x509.KeyUsageFlags.digitalSignature;
    const maySign = this.isAuthority || (usages & x509.KeyUsageFlags.digitalSignature) !== 0;
    if (!maySign || purposes?.includes(CLIENT_AUTH) === false) return 'is not meant for client authentication';

    if (
      fields.extensions.some(({ type, critical }) => type === NAME_CONSTRAINTS || (critical && !UNDERSTOOD.has(type)))
    ) {
      return 'has name constraints or a critical extension that is not supported';
    }
    const { name, hash } = fields.signatureAlgorithm as { name: string; hash?: { name: string } };
    const isStrongHash = hash ? /^SHA-(?:256|384|512)$/.test(hash.name) : /^Ed/.test(name);
    const { modulusLength = Infinity } = this.native.publicKey.asymmetricKeyDetails ?? {};
    return isStrongHash && modulusLength >= 2048 ? undefined : 'has a weak key or signature';
  }
}
