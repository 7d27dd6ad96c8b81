import * as x509 from '@peculiar/x509';
import { decodeJwt } from 'jose';
import {
  Authenticator,
  type CertificateAuthorityOptions,
  type MutualTlsOptions,
  mutualTlsServerOptions,
  OAuthClients,
  Revocations,
} from 'nest-gatehouse/auth';
import { Agent, get } from 'node:https';
import type { Test } from 'supertest';
import type { DataSource } from 'typeorm';
import { adapters } from '../application.js';
import { newKeys, TestCertificate } from './certificates.js';
import { credentialsDatabase, issuing } from './issuing.js';
import { Server, serversPerTest, skipAhead } from './server.js';
import { audience, ec, issuer } from './signing.js';

const start = serversPerTest();
const tokens = { issuer, audience, signingKeys: [ec().privateKey] };
/** In days. A certificate ends one second after the time that it names. */
const SECOND = 1 / 86_400;
const billing = { subject: 'O=Acme, CN=billing' };
const uris = (...values: string[]) => ({ names: values.map((value) => ({ type: 'url' as const, value })) });
const clients = [
  { subject: 'CN=billing,O=Acme', id: 'billing', scopes: ['reports.read'] },
  { subject: 'UID=7+CN=ledger,O=Acme', id: 'ledger' },
  { dns: 'mailer.acme.test' },
  { uri: 'spiffe://acme.test/prod/*', roles: ['worker'] },
];

let database: DataSource;
let root: TestCertificate;
let own: TestCertificate;
beforeAll(async () => {
  database = await credentialsDatabase();
  root = await TestCertificate.make({ subject: 'CN=Acme Root', depth: 1 });
  own = await root.forServer();
});
afterAll(() => database.destroy());

function setUp(authority: Partial<CertificateAuthorityOptions> = {}, more: Partial<MutualTlsOptions> = {}) {
  const mutualTls = { authorities: [{ ca: root.pem, tenant: 'acme', clients, ...authority }], ...more };
  return [
    { tokens, mutualTls },
    { ...issuing(database), https: { ...own.tls, ...mutualTlsServerOptions(mutualTls) } },
  ] as const;
}
const showing = (request: Test, certificate?: TestCertificate) =>
  certificate ? request.ca(root.pem).key(certificate.tls.key).cert(certificate.tls.cert) : request.ca(root.pem);
const call = (server: Server, certificate?: TestCertificate, headers = {}) =>
  showing(server.http.get('/service').set(headers), certificate);
const verdict = async (...args: Parameters<typeof call>) => args[0].verdictOn(await call(...args));
const below = async (order: object) => (await root.issue({ subject: 'CN=Issuing', depth: 0, ...order })).issue(billing);

describe.each(adapters)('a TLS handshake with %s', (adapter) => {
  let server: Server;
  beforeAll(async () => {
    const [options, module] = setUp();
    server = await Server.start(options, { ...module, adapter });
  });
  afterAll(() => server.close());

  it.each([
    ['its subject', () => root.issue(billing), { id: 'billing', scopes: ['reports.read'] }],
    [
      'a DNS name',
      () => root.issue({ names: [{ type: 'dns', value: 'Mailer.acme.test' }] }),
      { id: 'mailer.acme.test', scopes: [] },
    ],
    [
      'a SPIFFE id',
      () => root.issue({ subject: '', ...uris('spiffe://acme.test/prod/a/b') }),
      { id: 'spiffe://acme.test/prod/a/b', roles: ['worker'] },
    ],
    [
      'a subject with two values in one part',
      () => root.issue({ subject: 'O=Acme, CN=ledger+0.9.2342.19200300.100.1.1=7' }),
      { id: 'ledger' },
    ],
    ['its subject, below an intermediate', () => below({}), { id: 'billing' }],
  ])('knows a certificate by %s', async (_case, make, expected) => {
    const { body } = await call(server, await make());
    expect(body).toMatchObject({
      kind: 'service',
      scheme: 'mtls',
      issuer: 'x509:CN=Acme Root',
      tenant: 'acme',
      ...expected,
    });
  });

  const serverOnly = new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]);
  const unknown = new x509.Extension('1.2.3.4', true, new Uint8Array([5, 0]));
  const impostor = async () => (await TestCertificate.make({ subject: 'CN=Acme Root', depth: 0 })).issue(billing);
  const tooDeep = async () =>
    (await (await root.issue({ subject: 'CN=1', depth: 5 })).issue({ subject: 'CN=2', depth: 4 })).issue(billing);

  it.each([
    ['no certificate', () => undefined, 'missing', 'no Authorization header or other credential'],
    ['a self-signed one', () => TestCertificate.make(billing), 'certificate', 'trusted authority'],
    ["one from an authority with the root's name", impostor, 'certificate', 'trusted authority'],
    ['one issued by a client', () => below({ depth: undefined }), 'certificate', 'trusted authority'],
    ['one deeper than the root allows', tooDeep, 'certificate', 'trusted authority'],
    ['an expired one', () => root.issue({ ...billing, valid: [-2, -1 - SECOND] }), 'expired', 'expired 864'],
    ['one that is not valid yet', () => root.issue({ ...billing, valid: [1, 2] }), 'notYetValid', 'becomes valid'],
    ['one whose issuer has expired', () => below({ valid: [-2, -1] }), 'expired', 'issuer'],
    ["a server's", () => root.issue({ ...billing, extensions: [serverOnly] }), 'certificate', 'not meant for client'],
    ['one with an unknown critical extension', () => below({ extensions: [unknown] }), 'certificate', 'not supported'],
    [
      'one of an unknown subject',
      () => root.issue({ subject: 'O=Other, CN=billing' }),
      'certificate',
      'no configured client',
    ],
    [
      'one that forges a subject with a comma',
      () => root.issue({ subject: 'CN=billing\\,O=Acme' }),
      'certificate',
      'no configured',
    ],
    [
      'a SPIFFE id beside the path',
      () => root.issue(uris('spiffe://acme.test/production/a')),
      'certificate',
      'no configured',
    ],
    [
      'a SPIFFE id that climbs out',
      () => root.issue(uris('spiffe://acme.test/prod/../dev')),
      'certificate',
      'no configured',
    ],
    [
      'two SPIFFE ids',
      () => root.issue(uris('spiffe://acme.test/prod/a', 'spiffe://b/c')),
      'certificate',
      'no configured',
    ],
  ])('refuses %s', async (_case, make, cause, detail) => {
    expect(await verdict(server, await make())).toBe(cause);
    expect(server.log.at(-1)).toContain(detail);
  });

  it('ignores Client-Cert by default', async () => {
    expect(await verdict(server, undefined, { 'Client-Cert': (await root.issue(billing)).header })).toBe('missing');
  });

  it('still sees the intermediate when a client would resume its session', async () => {
    const agent = new Agent({ ca: root.pem, ...(await below({})).tls });
    const status = (path: string) =>
      new Promise((resolve, reject) =>
        get(server.url + path, { agent }, (response) =>
          response.resume().on('end', () => resolve(response.statusCode)),
        ).on('error', reject),
      );
    expect([await status('/nowhere'), await status('/service')]).toEqual([404, 200]);
  });
});

describe('a client certificate', () => {
  it('stops working when it expires, although it is cached', async () => {
    const [server, certificate] = [await start(...setUp()), await root.issue(billing)];
    expect(await verdict(server, certificate)).toBe('ok');
    skipAhead(31 * 86_400);
    expect(await verdict(server, certificate)).toBe('expired');
  });

  it('works through the last second that it names, and no longer', async () => {
    const [server, certificate] = [await start(...setUp()), await root.issue({ ...billing, valid: [-1, 1] })];
    const verdicts = [];
    for (const after of [999, 1000]) {
      jest.spyOn(Date, 'now').mockReturnValue(Date.parse(certificate.native.validTo) + after);
      verdicts.push(await verdict(server, certificate));
    }
    expect(verdicts).toEqual(['ok', 'expired']);
  });

  it('is accepted below a renewed authority, although the expired one is still listed', async () => {
    const authority = { subject: 'CN=Renewed', depth: 0, keys: await newKeys() };
    const [old, renewed] = [
      await TestCertificate.make({ ...authority, valid: [-9, -1] }),
      await TestCertificate.make(authority),
    ];
    const server = await start(...setUp({ ca: old.pem + renewed.pem }));
    expect(await verdict(server, await renewed.issue(billing))).toBe('ok');
  });

  const delta = new x509.Extension('2.5.29.27', true, new Uint8Array([2, 1, 1]));

  it('is revoked by a CRL, with its issuer, by serial number, or at run time', async () => {
    const issuing = await root.issue({ subject: 'CN=Issuing', depth: 0 });
    const [listed, orphan, numbered, later] = [
      await root.issue(billing),
      await issuing.issue(billing),
      await root.issue(billing),
      await root.issue(billing),
    ];
    const server = await start(
      ...setUp({
        crl: await root.revoking([listed, issuing], new Date()),
        revokedSerials: [numbered.native.serialNumber],
      }),
    );
    for (const certificate of [listed, orphan, numbered]) expect(await verdict(server, certificate)).toBe('revoked');

    expect(await verdict(server, later)).toBe('ok');
    await server.nest.get(Revocations).revokeCertificate(later.native);
    expect(await verdict(server, later)).toBe('revoked');
  });

  it.each([
    ['a CA that is no PEM', () => ({ ca: 'ca.pem' }), 'cannot be read'],
    ['a CA that is no CA', () => ({ ca: own.pem }), 'is not a CA'],
    ['a CRL that is none', () => ({ crl: root.pem }), 'cannot be read'],
    ['a CRL whose entries would be lost', async () => ({ crl: await root.revoking([own]) }), 'no nextUpdate'],
    ['a delta CRL', async () => ({ crl: await root.revoking([own], new Date(), [delta]) }), 'delta'],
    ['a client without a name', () => ({ clients: [{ id: 'all' }] }), 'exactly one of'],
  ])('is never checked against %s: the start-up stops', async (_case, authority, message) => {
    await expect(start(setUp(await authority())[0])).rejects.toThrow(message);
  });
});

describe('Client-Cert', () => {
  it('counts from a trusted proxy, is checked like any certificate, and replaces that of the proxy', async () => {
    const server = await start(...setUp({}, { trustedProxies: ['::1', '127.0.0.0/8'] }));
    const issuing = await root.issue({ subject: 'CN=Issuing', depth: 0 });
    const [proxy, client] = [await root.issue(billing), await issuing.issue(billing)];
    const forwarding = (header: string, chain = '') =>
      verdict(server, proxy, { 'Client-Cert': header, 'Client-Cert-Chain': chain });

    expect(await verdict(server, proxy)).toBe('missing');
    expect(await forwarding(client.header)).toBe('certificate');
    expect(await forwarding(client.header, `${issuing.header}, ${root.header}`)).toBe('ok');
    expect(await forwarding((await root.issue({ ...billing, hash: 'SHA-1' })).header)).toBe('certificate');
    const padded = `:${Buffer.concat([proxy.native.raw, Buffer.alloc(3)]).toString('base64')}:`;
    for (const header of ['nonsense', ':AAAA:', `${proxy.header}, ${client.header}`, padded])
      expect(await forwarding(header)).toBe('malformed');
  });

  it('does not bring a revoked certificate back with the other valid form of its signature', async () => {
    const server = await start(...setUp({}, { trustedProxies: ['127.0.0.1'] }));
    const certificate = await root.issue(billing);
    const twin = { 'Client-Cert': certificate.twinHeader };
    expect(twin['Client-Cert']).not.toBe(certificate.header);
    expect(await verdict(server, undefined, twin)).toBe('ok');
    await server.nest.get(Revocations).revokeCertificate(certificate.native);
    expect(await verdict(server, undefined, twin)).toBe('revoked');
  });

  it('is refused without an error, whichever byte of a certificate or its issuer is damaged', async () => {
    const authenticator = (await start(...setUp({}, { trustedProxies: ['127.0.0.1'] }))).nest.get(Authenticator);
    const issuing = await root.issue({ subject: 'CN=Issuing', depth: 0 });
    const chain = [await issuing.issue({ ...billing, ...uris('spiffe://acme.test/a') }), issuing].map(
      ({ native }) => native.raw,
    );
    const outcomes = new Set();
    for (const damaged of chain) {
      // The last bytes are the signature, which is not signed itself.
      for (let index = 0; index < damaged.length - 80; index += 3) {
        const [leaf, issuer] = chain.map(
          (der) =>
            `:${Buffer.from(der.map((byte, at) => (der === damaged && at === index ? byte ^ 5 : byte))).toString('base64')}:`,
        );
        const request: any = {
          socket: { remoteAddress: '127.0.0.1' },
          headers: { 'client-cert': leaf, 'client-cert-chain': issuer },
        };
        outcomes.add(((await authenticator.authenticate(request)) as any).cause);
      }
    }
    expect(outcomes).toEqual(new Set(['malformed', 'certificate']));
  });

  it.each(['::ffff:127.0.0.0/104', '::ffff:127.0.0.1'])('counts from a proxy that is listed as %s', async (range) => {
    const server = await start(...setUp({}, { trustedProxies: [range] }));
    expect(await verdict(server, undefined, { 'Client-Cert': (await root.issue(billing)).header })).toBe('ok');
  });

  it.each(['127.1', '010.0.0.1/8', '10.0.0.0/33', '10.0.0.0/', '::ffff:10.0.0.0/8'])(
    'stops the start-up with the proxy %s',
    async (range) => {
      await expect(start(setUp({}, { trustedProxies: [range] })[0])).rejects.toThrow('no IP address or CIDR range');
    },
  );

  it('counts from nobody else', async () => {
    const server = await start(...setUp({}, { trustedProxies: ['192.0.2.0/24', '::/64'] }));
    const headers = { 'Client-Cert': (await root.issue(billing)).header, 'X-Forwarded-For': '192.0.2.1' };
    expect(await verdict(server, undefined, headers)).toBe('missing');
  });
});

describe('a token asked for with a certificate (RFC 8705)', () => {
  const register = async () =>
    (await start(...setUp())).nest.get(OAuthClients).issue({ name: 'sync', scopes: [], tenant: 'acme' });
  const ask = (server: Server, certificate: TestCertificate | undefined, form: object) =>
    showing(server.http.post('/oauth/token'), certificate)
      .type('form')
      .send({ grant_type: 'client_credentials', ...form });

  it('works only with that certificate, cached or not, until the certificate is revoked', async () => {
    const [{ credential, secret }, server] = [await register(), await start(...setUp())];
    const [certificate, other] = [await root.issue(billing), await root.issue(billing)];
    const token = (await ask(server, certificate, { client_id: credential.id, client_secret: secret })).body
      .access_token;
    const thumbprint = Buffer.from(certificate.native.fingerprint256.replaceAll(':', ''), 'hex').toString('base64url');
    expect(decodeJwt(token).cnf).toEqual({ 'x5t#S256': thumbprint });

    const verdicts = [];
    const bearer = { Authorization: `Bearer ${token}` };
    for (const shown of [other, certificate, other, undefined]) verdicts.push(await verdict(server, shown, bearer));
    expect(verdicts).toEqual(['binding', 'ok', 'binding', 'binding']);
    await server.nest.get(Revocations).revokeCertificate(certificate.native);
    expect(await verdict(server, certificate, bearer)).toBe('revoked');
  });

  it('is offered as a way to authenticate only where an authority is trusted', async () => {
    const offers = async (more = {}) => {
      const server = await start(...setUp({}, more));
      const { body } = await showing(server.http.get('/.well-known/oauth-authorization-server'));
      return body.token_endpoint_auth_methods_supported.includes('tls_client_auth');
    };
    expect([await offers(), await offers({ authorities: [] })]).toEqual([true, false]);
  });

  it('keeps its answers out of shared caches, as its certificate does alone', async () => {
    const [{ credential, secret }, server] = [await register(), await start(...setUp())];
    const certificate = await root.issue(billing);
    const { body } = await ask(server, certificate, { client_id: credential.id, client_secret: secret });
    for (const headers of [{}, { Authorization: `Bearer ${body.access_token}` }]) {
      await showing(server.http.get('/service'), certificate)
        .set(headers)
        .expect(200)
        .expect('Cache-Control', 'no-store');
    }
  });

  it("needs no secret where the certificate is mapped to the client's id and tenant", async () => {
    const { id } = (await register()).credential;
    const mapped = { clients: [{ dns: 'sync.acme.test', id }, ...clients] };
    const [server, foreign] = [await start(...setUp(mapped)), await start(...setUp({ ...mapped, tenant: 'other' }))];
    const certificate = await root.issue({ names: [{ type: 'dns', value: 'sync.acme.test' }] });

    await ask(server, certificate, { client_id: id }).expect(200);
    await ask(server, await root.issue(billing), { client_id: id }).expect(401);
    await ask(foreign, certificate, { client_id: id }).expect(401);
    const { body } = await showing(server.http.get('/.well-known/oauth-authorization-server'));
    expect(body.tls_client_certificate_bound_access_tokens).toBe(true);
  });
});
