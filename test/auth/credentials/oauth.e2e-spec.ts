import {
  AccessTokens,
  ApiKeys,
  OAuthClients,
  Revocations,
  RevocationStore,
  ServiceCredentialStore,
  TokenClient,
} from 'nest-gatehouse/auth';
import { TypeOrmRevocationStore, TypeOrmServiceCredentialStore } from 'nest-gatehouse/auth/typeorm';
import * as oauth from 'oauth4webapi';
import * as openid from 'openid-client';
import type { DataSource } from 'typeorm';
import { freePort } from '../../support/settings.js';
import { adapters } from '../application.js';
import { credentialsDatabase, issuing } from './issuing.js';
import { Server, serversPerTest, skipAhead } from './server.js';
import { trusted } from './signing.js';

/* eslint-disable @typescript-eslint/no-deprecated -- both clients mark their switch for plain HTTP so */

let database: DataSource;
beforeAll(async () => (database = await credentialsDatabase()));
afterAll(() => database.destroy());

describe.each(adapters)('the authorization server on %s', (adapter) => {
  const start = serversPerTest();
  let server: Server;
  let client: { id: string; secret: string };
  const register = async () => {
    const { credential, secret } = await server.nest
      .get(OAuthClients)
      .issue({ name: 'sync', scopes: ['reports.read', 'other'], tenant: 'acme' });
    return { id: credential.id, secret };
  };
  const post = (path: string, form: object | string, as = client) =>
    server.http.post(`/oauth/${path}`).auth(as.id, as.secret).type('form').send(form);
  const grant = { grant_type: 'client_credentials' };
  const tokenOf = async (as = client) => (await post('token', grant, as).expect(200)).body.access_token as string;
  const options = (issuer: string) => ({ tokens: { issuer, audience: 'api', signingKeys: [trusted.privateKey] } });

  beforeAll(async () => {
    const port = await freePort();
    server = await Server.start(options(`http://127.0.0.1:${port}`), { ...issuing(database), adapter, port });
    client = await register();
  });
  afterAll(() => server.close());

  it.each([openid.ClientSecretBasic, openid.ClientSecretPost])(
    'is discovered and used by openid-client with %p',
    async (method) => {
      const config = await openid.discovery(new URL(server.url), client.id, undefined, method(client.secret), {
        algorithm: 'oauth2',
        execute: [openid.allowInsecureRequests],
      });
      const { access_token: token, scope } = await openid.clientCredentialsGrant(config, { scope: 'reports.read' });
      expect(scope).toBe('reports.read');
      expect((await server.get('/service', token)).body).toMatchObject({
        id: client.id,
        tenant: 'acme',
        scopes: ['reports.read'],
      });

      await openid.tokenRevocation(config, token);
      await expect(
        openid.fetchProtectedResource(config, token, new URL('/reports', server.url), 'GET'),
      ).rejects.toMatchObject({
        cause: [{ scheme: 'bearer', parameters: { error: 'invalid_token' } }, { scheme: 'apikey' }],
      });
      expect(server.cause).toBe('revoked');
    },
  );

  it("issues tokens that oauth4webapi validates, a service's and a user's each for its own audience only", async () => {
    const insecure = { [oauth.allowInsecureRequests]: true };
    const url = new URL(server.url);
    const metadata = await oauth.processDiscoveryResponse(
      url,
      await oauth.discoveryRequest(url, { algorithm: 'oauth2', ...insecure }),
    );
    const validate = (token: string, audience: string) =>
      oauth.validateJwtAccessToken(
        metadata,
        new Request(url, { headers: { authorization: `Bearer ${token}` } }),
        audience,
        insecure,
      );
    const ofService = await tokenOf();
    const { accessToken: ofUser } = await server.nest.get(AccessTokens).issue({ subject: 'ann', clientId: 'web' });

    expect(await validate(ofService, 'api/services')).toMatchObject({ sub: client.id, scope: 'reports.read other' });
    const { sub, exp, iat } = await validate(ofUser, 'api');
    expect([sub, exp - iat]).toEqual(['ann', 900]);
    await expect(validate(ofService, 'api')).rejects.toThrow('"aud"');
    await expect(validate(ofUser, 'api/services')).rejects.toThrow('"aud"');
  });

  it('is found by its metadata from another application, for its keys and for a token', async () => {
    const other = await start({ issuers: [{ issuer: server.url, audience: 'api/services', type: 'at+jwt' }] });
    const caller = new TokenClient({
      issuer: server.url,
      clientId: client.id,
      clientSecret: client.secret,
      method: 'client_secret_post',
    });
    expect((await caller.fetch(`${other.url}/reports`)).status).toBe(200);
  });

  it('forbids caching, and audits the grant', async () => {
    const { body } = await post('token', grant).expect('Cache-Control', 'no-store').expect('Pragma', 'no-cache');
    expect(body).toEqual({
      access_token: expect.any(String),
      token_type: 'Bearer',
      expires_in: 900,
      scope: 'reports.read other',
    });
    expect(server.events.at(-1)).toMatchObject({
      action: 'token',
      outcome: 'allowed',
      principal: client.id,
      tenant: 'acme',
    });
  });

  it.each([
    ['no grant type', 'scope=other', 'invalid_request'],
    ['a parameter twice', 'grant_type=client_credentials&scope=other&scope=other', 'invalid_request'],
    ['a second way to authenticate', 'grant_type=client_credentials&client_secret=x', 'invalid_request'],
    ['another grant type', 'grant_type=password', 'unsupported_grant_type'],
    ['a scope that was not granted', 'grant_type=client_credentials&scope=other+admin', 'invalid_scope'],
  ])('answers %s as RFC 6749 says', async (_case, form, error) => {
    await post('token', form)
      .expect(400)
      .expect('Content-Type', /^application\/json/)
      .expect(({ body }) => expect(body.error).toBe(error));
    expect(server.events.at(-1)).toMatchObject({ outcome: 'denied', code: `oauth.${error}` });
  });

  it('takes no JSON', async () => {
    const { body } = await server.http.post('/oauth/token').auth(client.id, client.secret).send(grant).expect(400);
    expect(body.error).toBe('invalid_request');
  });

  it('answers every wrong client alike, and audits the cause', async () => {
    const key = await server.nest.get(ApiKeys).issue({ name: 'key', scopes: [] });
    const attempts = [
      { ...client, secret: (await register()).secret },
      { ...client, secret: key.secret },
      { id: key.credential.id, secret: key.secret },
      { id: '%00', secret: client.secret },
      { id: '%', secret: client.secret },
    ];
    for (const attempt of attempts) {
      await post('token', grant, attempt)
        .expect('WWW-Authenticate', 'Basic realm="api"')
        .expect(401, { error: 'invalid_client', error_description: 'The client could not be authenticated.' });
    }
    expect(server.events.slice(-5).map(({ code, tenant }) => [code, tenant])).toEqual([
      ['auth.unknownCredential', 'acme'],
      ['auth.tokenKind', 'acme'],
      ['auth.unknownCredential', undefined],
      ['auth.malformed', undefined],
      ['auth.missing', undefined],
    ]);
    await server.http
      .post('/oauth/token')
      .type('form')
      .send({ ...grant, client_id: client.id })
      .expect(401);
  });

  it('revokes one cached token, on a replica too, and only for the client that it was issued to', async () => {
    const replica = await start(options(server.url), issuing(database));
    const [token, sibling] = [await tokenOf(), await tokenOf()];
    await post('revoke', { token }, await register()).expect(400);
    await post('revoke', { token }, { ...client, secret: 'wrong' }).expect(401);
    expect([await server.verdict(token, '/reports'), await replica.verdict(token, '/reports')]).toEqual(['ok', 'ok']);

    for (const sent of [token, token, 'nonsense'])
      await post('revoke', { token: sent, token_type_hint: 'refresh_token' }).expect(200);
    expect([await server.verdict(token, '/reports'), await server.verdict(sibling, '/reports')]).toEqual([
      'revoked',
      'ok',
    ]);
    skipAhead(1);
    expect(await replica.verdict(token, '/reports')).toBe('revoked');
  });

  it('does not claim to have revoked a secret or a refresh token', async () => {
    for (const token of [client.secret, 'grt_anything']) {
      expect((await post('revoke', { token }).expect(400)).body.error).toBe('unsupported_token_type');
    }
  });

  it("ends a revoked client's tokens with it", async () => {
    const doomed = await register();
    const token = await tokenOf(doomed);
    expect(await server.verdict(token, '/reports')).toBe('ok');
    await server.nest.get(OAuthClients).revoke(doomed.id);
    expect(await server.verdict(token, '/reports')).toBe('revoked');
    await post('token', grant, doomed).expect(401);
  });

  it('ends them also where Revocations and OAuthClients are in different modules', async () => {
    const providers = [
      OAuthClients,
      { provide: ServiceCredentialStore, useValue: new TypeOrmServiceCredentialStore(database) },
    ];
    const divided = await start(options(server.url), {
      imports: [{ module: class ClientsModule {}, providers }],
      providers: [Revocations, { provide: RevocationStore, useValue: new TypeOrmRevocationStore(database) }],
    });
    const doomed = await register();
    const token = await tokenOf(doomed);
    await server.nest.get(OAuthClients).revoke(doomed.id);
    expect(await divided.verdict(token, '/reports')).toBe('revoked');
  });

  it('is rate-limited', async () => {
    const limited = await start(
      { ...options(server.url), rateLimits: { oauth: { max: 1 } } },
      { ...issuing(database), adapter },
    );
    await limited.http.post('/oauth/token').type('form').send(grant).expect(401);
    await limited.http.post('/oauth/token').type('form').send(grant).expect(429);
    await limited.http.post('/oauth/revoke').type('form').send(grant).expect(429);
  });
});
