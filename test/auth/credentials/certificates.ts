import * as x509 from '@peculiar/x509';
import { KeyObject, randomBytes, webcrypto, X509Certificate } from 'node:crypto';

const ECDSA = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const P256_ORDER = 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n;
const DAY = 86_400_000;

interface Order {
  subject?: string;
  names?: x509.JsonGeneralName[];
  /** Makes it a CA, with this many more allowed below it. */
  depth?: number;
  /** In days from now. */
  valid?: [number, number];
  extensions?: x509.Extension[];
  hash?: string;
  /** Default: new ones. */
  keys?: webcrypto.CryptoKeyPair;
}

export const newKeys = () => webcrypto.subtle.generateKey(ECDSA, true, ['sign', 'verify']);

/** A certificate made for a test, with its key. */
export class TestCertificate {
  private constructor(
    private readonly made: x509.X509Certificate,
    private readonly privateKey: webcrypto.CryptoKey,
    private readonly parent?: TestCertificate,
  ) {}

  /** Self-signed without a parent. */
  static async make(order: Order, parent?: TestCertificate) {
    const { subject = 'CN=anyone', names, depth, valid = [-1, 30], extensions = [], hash = 'SHA-256' } = order;
    const keys = order.keys ?? (await newKeys());
    const made = await x509.X509CertificateGenerator.create({
      serialNumber: `7f${randomBytes(8).toString('hex')}`,
      subject,
      issuer: parent?.made.subject ?? subject,
      notBefore: new Date(Date.now() + valid[0] * DAY),
      notAfter: new Date(Date.now() + valid[1] * DAY),
      publicKey: keys.publicKey,
      signingKey: parent?.privateKey ?? keys.privateKey,
      signingAlgorithm: { ...ECDSA, hash },
      extensions: [
        new x509.BasicConstraintsExtension(depth !== undefined, depth, true),
        ...(names ? [new x509.SubjectAlternativeNameExtension(names)] : []),
        ...extensions,
      ],
    });
    return new TestCertificate(made, keys.privateKey, parent);
  }

  issue(order: Order) {
    return TestCertificate.make(order, this);
  }

  /** For a server on loopback. */
  forServer() {
    return this.issue({ names: [{ type: 'ip', value: '127.0.0.1' }] });
  }

  async revoking(revoked: TestCertificate[], nextUpdate?: Date, extensions?: x509.Extension[]) {
    const list = await x509.X509CrlGenerator.create({
      issuer: this.made.subject,
      signingKey: this.privateKey,
      signingAlgorithm: ECDSA,
      nextUpdate,
      extensions,
      entries: revoked.map(({ serial }) => ({ serialNumber: serial, reason: x509.X509CrlReason.keyCompromise })),
    });
    return x509.PemConverter.encode(list.rawData, 'X509 CRL');
  }

  get pem() {
    return `${this.made.toString('pem')}\n`;
  }

  get serial() {
    return this.made.serialNumber;
  }

  get native() {
    return new X509Certificate(this.pem);
  }

  /** For a TLS client or server: the key, and the chain without its root. */
  get tls(): { key: string; cert: string } {
    const key = KeyObject.from(this.privateKey).export({ type: 'pkcs8', format: 'pem' }).toString();
    return { key, cert: this.pem + (this.parent?.parent ? this.parent.tls.cert : '') };
  }

  /** The same certificate in other bytes: where (r, s) is a valid ECDSA signature, so is (r, n - s). */
  get twinHeader() {
    // Every item here has a one-byte tag, and the outer length takes two bytes.
    const { raw } = this.native;
    const signature = Buffer.from(this.made.signature);
    const r = signature.subarray(2, 4 + signature[3]!);
    const s = BigInt(`0x${signature.subarray(r.length + 4).toString('hex')}`);
    const hex = (P256_ORDER - s).toString(16);
    const bytes = Buffer.from(hex.length % 2 ? `0${hex}` : hex.replace(/^(?=[89a-f])/, '00'), 'hex');
    const item = (tag: number, ...parts: Buffer[]) =>
      Buffer.concat([Buffer.of(tag, Buffer.concat(parts).length), ...parts]);
    const twin = Buffer.concat([
      raw.subarray(0, -signature.length - 3),
      item(3, Buffer.of(0), item(0x30, r, item(2, bytes))),
    ]);
    twin.writeUInt16BE(twin.length - 4, 2);
    return `:${twin.toString('base64')}:`;
  }

  /** As a proxy passes it on (RFC 9440). */
  get header() {
    return `:${this.native.raw.toString('base64')}:`;
  }
}
