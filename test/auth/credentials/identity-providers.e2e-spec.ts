import { identityProviders } from 'nest-gatehouse/auth';
import { Server } from './server.js';
import { publicKey, sign } from './signing.js';

// No live provider is used: these tokens are made here, in the shape that each provider documents.
const keycloak = { iss: 'https://id.example.com/realms/acme', aud: ['orders', 'account'], typ: 'Bearer', azp: 'web' };
const auth0 = { iss: 'https://acme.eu.auth0.com/', aud: ['orders', 'https://acme.eu.auth0.com/userinfo'], azp: 'web' };
const custom = { iss: 'https://login.example.com/', aud: 'orders' };
const entra = {
  iss: 'https://login.microsoftonline.com/t-1/v2.0',
  aud: 'orders',
  tid: 't-1',
  oid: 'o-1',
  sub: 'pairwise',
};
const cognito = {
  iss: 'https://cognito-idp.eu-west-1.amazonaws.com/eu-west-1_Ab',
  aud: undefined,
  client_id: 'web',
  token_use: 'access',
};
const okta = { iss: 'https://acme.okta.com/oauth2/default', aud: 'orders', ver: 1, cid: '0oa1' };

let server: Server;
beforeAll(async () => {
  const at = (issuer: string) => ({ issuer, audience: 'orders', publicKey });
  server = await Server.start({
    issuers: [
      identityProviders.keycloak(at(keycloak.iss)),
      identityProviders.auth0(at('https://acme.eu.auth0.com')),
      identityProviders.auth0({
        ...at(custom.iss),
        rolesClaim: 'https://example.com/roles',
        mapClaims: () => ({ tenant: 'pinned' }),
      }),
      identityProviders.entraId(at(entra.iss)),
      identityProviders.cognito({ ...at(cognito.iss), audience: ['web', 'batch'] }),
      identityProviders.okta(at(okta.iss)),
    ],
  });
});
afterAll(() => server.close());

describe('the presets', () => {
  const clientRoles = { orders: { roles: ['editor'] }, other: { roles: ['admin'] } };

  it.each([
    [
      'a Keycloak user',
      { ...keycloak, sid: 's', scope: 'openid read', realm_access: { roles: ['staff'] }, resource_access: clientRoles },
      { id: 'ann', kind: 'user', tenant: 'acme', roles: ['staff', 'editor'], scopes: ['openid', 'read'] },
    ],
    [
      'a Keycloak service account',
      { ...keycloak, preferred_username: 'service-account-web', client_id: 'web' },
      { id: 'ann', kind: 'service' },
    ],
    [
      'a Keycloak service account without the profile scope',
      { ...keycloak, client_id: 'web' },
      { id: 'ann', kind: 'service' },
    ],
    [
      'a Keycloak user without the profile scope',
      { ...keycloak, client_id: 'web', sid: 's' },
      { id: 'ann', kind: 'user' },
    ],
    [
      'a Keycloak user named like a service account',
      { ...keycloak, preferred_username: 'service-account-web', sid: 's' },
      { id: 'ann', kind: 'user' },
    ],
    [
      'an Auth0 user',
      { ...auth0, sub: 'auth0|1', org_id: 'org_1', permissions: ['read:all'], scope: 'openid' },
      { id: 'auth0|1', kind: 'user', tenant: 'org_1', roles: ['read:all'], scopes: ['openid'] },
    ],
    [
      'an Auth0 machine',
      { ...auth0, sub: 'web@clients', gty: 'client-credentials' },
      { id: 'web@clients', kind: 'service' },
    ],
    [
      'an Auth0 user named like a machine',
      { ...auth0, sub: 'samlp|acme|ann@clients' },
      { id: 'samlp|acme|ann@clients', kind: 'user' },
    ],
    [
      'an Auth0 user with a custom claim',
      { ...custom, 'https://example.com/roles': ['editor'], permissions: ['x'], org_id: 'org_1' },
      { id: 'ann', kind: 'user', roles: ['editor'], tenant: 'pinned' },
    ],
    [
      'an Entra ID user',
      { ...entra, azp: 'web', scp: 'read write', roles: ['editor'] },
      { id: 'o-1', kind: 'user', tenant: 't-1', roles: ['editor'], scopes: ['read', 'write'] },
    ],
    [
      'an Entra ID application',
      { ...entra, azp: 'web', idtyp: 'app', roles: ['sync'] },
      { id: 'o-1', kind: 'service', roles: ['sync'], scopes: ['sync'] },
    ],
    ['an Entra ID application without idtyp', { ...entra, appid: 'web' }, { id: 'o-1', kind: 'service' }],
    [
      'a Cognito user',
      { ...cognito, username: 'ann', 'cognito:groups': ['editor'], scope: 'orders/read' },
      { id: 'ann', kind: 'user', tenant: 'eu-west-1_Ab', roles: ['editor'], scopes: ['orders/read'] },
    ],
    ['a Cognito machine with a listed aud', { ...cognito, aud: 'batch' }, { id: 'ann', kind: 'service' }],
    ['a Cognito machine', { ...cognito, sub: 'batch', client_id: 'batch' }, { id: 'batch', kind: 'service' }],
    [
      'an Okta user',
      { ...okta, sub: 'ann@example.com', uid: '00u1', scp: ['read', 'write'], groups: ['editor'] },
      { id: '00u1', kind: 'user', tenant: 'acme.okta.com', roles: ['editor'], scopes: ['read', 'write'] },
    ],
    ['an Okta machine', { ...okta, sub: '0oa1', scp: ['read'] }, { id: '0oa1', kind: 'service', scopes: ['read'] }],
  ])('read %s', async (_case, claims, expected) => {
    const { body } = await server.get(`/${expected.kind}`, await sign(claims, { typ: 'JWT' }));
    expect(body).toMatchObject({ ...expected, id: `${claims.iss}#${expected.id}` });
  });

  it.each([
    ['a Keycloak ID token', { ...keycloak, typ: 'ID' }, 'tokenKind'],
    ['a Keycloak token of no kind', { ...keycloak, typ: undefined }, 'tokenKind'],
    ['a Keycloak token for the account console only', { ...keycloak, aud: 'account' }, 'audience'],
    ['an Auth0 ID token', { ...auth0, aud: 'web' }, 'audience'],
    ['an Entra ID ID token', { ...entra, nonce: 'n' }, 'tokenKind'],
    ["another Entra ID tenant's token", { ...entra, azp: 'web', iss: entra.iss.replace('t-1', 't-2') }, 'issuer'],
    ['a Cognito ID token', { ...cognito, token_use: 'id', aud: 'web', client_id: undefined }, 'tokenKind'],
    ["another Cognito app client's token", { ...cognito, client_id: 'other', aud: 'web' }, 'audience'],
    ['a Cognito token for another resource', { ...cognito, aud: 'https://billing.example.com' }, 'audience'],
    ['an Okta ID token', { ...okta, cid: undefined }, 'tokenKind'],
  ])('refuse %s', async (_case, claims, cause) => {
    expect(await server.verdict(await sign(claims, { typ: 'JWT' }))).toBe(cause);
  });

  it('refuse a token whose header names another kind, whatever its claims say', async () => {
    expect(await server.verdict(await sign(okta, { typ: 'secevent+jwt' }))).toBe('tokenKind');
  });
});
