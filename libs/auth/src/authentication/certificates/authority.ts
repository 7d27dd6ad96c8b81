import { Logger } from '@nestjs/common';
import { PemConverter, X509Crl, type X509CrlEntry } from '@peculiar/x509';
import { AuthWiringError } from '../../wiring/wiring-error.js';
import { outsideLifetime } from '../authentication-failure.js';
import { Certificate, serialOf } from './certificate.js';
import type { CertificateAuthorityOptions, CertificateClient } from './mutual-tls.options.js';

const DELTA_LIST = '2.5.29.27';

/** A configured certificate authority. */
export class Authority {
  /** The `issuer` of its principals. */
  readonly name: string;
  private readonly anchors: readonly Certificate[];
  private readonly revokedSerials: ReadonlySet<bigint>;
  /** They are taken at their word: they come from the configuration, and can only refuse. */
  private readonly lists: readonly { readonly issuer: string; readonly serials: ReadonlySet<bigint> }[];

  constructor(readonly options: CertificateAuthorityOptions) {
    const { ca, crl, revokedSerials = [], clients } = options;
    this.anchors = readPem('The ca of a certificate authority', ca, (der) => new Certificate(der));
    this.name = options.name ?? `x509:${this.anchors[0]?.subject ?? ''}`;
    const refuse = (fault: string) => new AuthWiringError(`The certificate authority ${this.name} ${fault}`);

    if (!this.anchors.every(({ isAuthority }) => isAuthority)) throw refuse('is not a CA. Give its issuer instead.');
    if (!clients.every(({ subject, dns, uri }) => [subject, dns, uri].filter(Boolean).length === 1)) {
      throw refuse('has a client that is not named once. Give each exactly one of subject, dns and uri.');
    }
    if (!revokedSerials.every((serial) => /^[\da-f][\da-f:]*$/i.test(serial))) {
      throw refuse('has a revoked serial number that is not hexadecimal. Correct it.');
    }
    this.revokedSerials = new Set(revokedSerials.map(serialOf));
    this.lists = crl === undefined ? [] : readPem(`The crl of ${this.name}`, crl, readList);
  }

  /** The certificates from the client's up to one of this authority's, or `undefined` if they do not lead there. */
  pathFrom(certificate: Certificate, intermediates: readonly Certificate[], depth = 0): Certificate[] | undefined {
    // A renewed authority may keep its name and key, and then both of its certificates fit.
    const issuerAmong = (candidates: readonly Certificate[]) => {
      const issuers = candidates.filter((candidate) => candidate.hasIssued(certificate, depth));
      return issuers.find(({ lifetime: { start, end } }) => !outsideLifetime('issuer', start, end)) ?? issuers[0];
    };
    const anchor = issuerAmong(this.anchors);
    if (anchor) return [certificate, anchor];

    const next = issuerAmong(intermediates);
    const others = intermediates.filter((candidate) => candidate !== next);
    const rest = next && this.pathFrom(next, others, depth + 1);
    return rest && [certificate, ...rest];
  }

  hasRevoked({ issuer, serial }: Certificate): boolean {
    return (
      this.revokedSerials.has(serial) || this.lists.some((list) => list.issuer === issuer && list.serials.has(serial))
    );
  }

  /** The first client that the certificate matches, with its id. */
  clientOf(certificate: Certificate): (CertificateClient & { id: string }) | undefined {
    for (const client of this.options.clients) {
      const name = matchingName(certificate, client);
      if (name !== undefined) return { ...client, id: client.id ?? name };
    }
    return undefined;
  }
}

function matchingName({ subject, dnsNames, uris }: Certificate, client: CertificateClient): string | undefined {
  const { dns, uri } = client;
  if (dns) return dnsNames.find((name) => name === dns.toLowerCase());
  if (!uri) return subject === client.subject ? subject : undefined;
  // The X.509-SVID standard allows one URI only.
  if (uri.startsWith('spiffe:') && uris.length > 1) return undefined;
  if (!uri.endsWith('/*')) return uris.find((name) => name === uri);

  const prefix = uri.slice(0, -1);
  const isPlain = (segment: string) => /^[\w.-]+$/.test(segment) && segment !== '.' && segment !== '..';
  return uris.find((name) => name.startsWith(prefix) && name.slice(prefix.length).split('/').every(isPlain));
}

const hasCriticalExtension = ({ extensions }: X509CrlEntry) => extensions.some(({ critical }) => critical);

function readList(der: Buffer) {
  const { issuer, entries, extensions, nextUpdate } = new X509Crl(new Uint8Array(der));
  // RFC 5280 demands the field, and without it the parser loses every entry.
  if (!nextUpdate) throw new Error('It has no nextUpdate.');
  // RFC 5280, section 5.3: the entries of such a list may belong to other issuers, or take a revocation back.
  if (extensions.some(({ type }) => type === DELTA_LIST) || entries.some(hasCriticalExtension)) {
    throw new Error('It is a delta or an indirect list. Give the full list of each issuer.');
  }
  if (nextUpdate.getTime() < Date.now()) {
    new Logger('Authentication').warn(`The revocation list of ${issuer} is out of date. It stays in force.`);
  }
  return { issuer, serials: new Set(entries.map(({ serialNumber }) => serialOf(serialNumber))) };
}

function readPem<T>(what: string, pem: string, read: (der: Buffer) => T): T[] {
  try {
    const blocks = PemConverter.decode(pem);
    if (blocks.length === 0 || blocks.length !== pem.split('-----BEGIN ').length - 1)
      throw new Error('Give it as PEM, with its line breaks.');
    return blocks.map((block) => read(Buffer.from(block)));
  } catch (cause) {
    throw new AuthWiringError(`${what} cannot be read. ${(cause as Error).message}`, { cause });
  }
}
