import { constants } from 'node:crypto';
import type { TlsOptions } from 'node:tls';

export const MTLS_SCHEME = 'mtls';

/** Whose client certificates are accepted, and how they arrive. */
export interface MutualTlsOptions {
  /** May be empty, where certificates only bind tokens. */
  authorities: readonly CertificateAuthorityOptions[];
  /**
   * The addresses or CIDR ranges of proxies that end TLS and pass the certificate on in `Client-Cert` (RFC 9440).
   * Default: none, and the header is ignored.
   */
  trustedProxies?: readonly string[];
}

/** A certificate authority, and the services that it vouches for. */
export interface CertificateAuthorityOptions {
  /** One or more CA certificates, as PEM. */
  ca: string;
  /** A certificate is accepted as the first of these that it matches, and refused if it matches none. */
  clients: readonly CertificateClient[];
  /** The `issuer` of its principals. Default: `x509:` and the subject of the first CA certificate. */
  name?: string;
  tenant?: string;
  /** Certificate revocation lists, as PEM. */
  crl?: string;
  /** The serial numbers of revoked certificates, in hexadecimal. They match anywhere in a chain. */
  revokedSerials?: readonly string[];
}

/** A service, known by exactly one of `subject`, `dns` and `uri`. */
export interface CertificateClient {
  /** The whole subject, written as in RFC 4514: `CN=billing,O=Acme`. */
  subject?: string;
  /** A DNS name among the subject's alternative names. */
  dns?: string;
  /** A URI among them, such as a SPIFFE id. One that ends in `/*` matches every path below. */
  uri?: string;
  /** The principal's id. Default: the name that matched. */
  id?: string;
  roles?: readonly string[];
  scopes?: readonly string[];
}

/** What an HTTPS server needs beside its `key` and `cert` to ask for client certificates. */
export function mutualTlsServerOptions({ authorities }: MutualTlsOptions): TlsOptions {
  return {
    // Tells clients which certificate to choose. An empty list keeps the public authorities out.
    ca: authorities.map(({ ca }) => ca),
    requestCert: true,
    // The guard judges the certificate, so that callers without one get in, and a bad one gets an explained 401.
    rejectUnauthorized: false,
    // A resumed session comes without the client's intermediate certificates.
    secureOptions: constants.SSL_OP_NO_TICKET,
  };
}
