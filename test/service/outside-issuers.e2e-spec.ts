import { randomUUID } from 'node:crypto';
import { audience, issuer, now, publicKey, sign } from '../auth/credentials/signing.js';
import { startApp, type TestApp } from '../support/app.js';
import { OPERATOR } from '../support/settings.js';
import { newAccount, Person } from './fixtures/people.js';

const keycloak = 'https://id.example.org/realms/acme';
const issuers = [
  { issuer, audience, publicKey, organization: 'default', highestRole: 'moderator' },
  {
    issuer: keycloak,
    audience: [audience],
    publicKey,
    provider: 'keycloak',
    organization: 'acme',
    highestRole: 'admin',
    roles: { boss: 'admin' },
  },
  { issuer: 'early', audience, publicKey, organization: 'not-yet', highestRole: 'member' },
];

describe('an outside issuer', () => {
  let service: TestApp;
  let operator: Person;
  let sub: string;
  const as = async (claims: object, path = '/users/me') =>
    service.http.get(path).auth(await sign({ sub, typ: 'Bearer', ...claims }), { type: 'bearer' });
  const me = async (claims: object = {}) => (await as(claims)).body.data;

  beforeAll(async () => {
    service = await startApp({ settings: { TRUSTED_ISSUERS: JSON.stringify(issuers) } });
    operator = await Person.logIn(service.http);
    await operator.post('/organizations', { slug: 'acme', name: 'Acme', admin: newAccount() }).expect(201);
  });
  beforeEach(() => (sub = randomUUID()));
  afterAll(() => service.stop());

  it('gets one account per subject, however many first requests race, and it can own campaigns', async () => {
    const seen = await Promise.all(
      [1, 2, 3, 4].map((iat) => me({ iat, given_name: 'Ada\0', family_name: 'x'.repeat(99) })),
    );
    expect(new Set(seen.map(({ id }) => id)).size).toBe(1);
    expect(seen[0]).toMatchObject({ firstName: 'Ada', lastName: 'x'.repeat(80), role: 'member', active: true });

    const token = await sign({ sub });
    const { body } = await service.http
      .post('/campaigns')
      .auth(token, { type: 'bearer' })
      .send({ name: 'Mine' })
      .expect(201);
    expect(body.data.ownerId).toBe(seen[0].id);
    expect((await as({}, `/campaigns/${body.data.id}`)).status).toBe(200);
    expect((await as({ sub: 'another' }, `/campaigns/${body.data.id}`)).status).toBe(404);
  });

  it("is never taken for a local account or another issuer's, by id or by email", async () => {
    const posing = { sub: operator.id, email: OPERATOR.email, email_verified: true, sid: 'theirs' };
    const [one, other] = [await me(posing), await me({ ...posing, iss: keycloak })];
    expect(new Set([operator.id, one.id, other.id]).size).toBe(3);
    expect(one.email).toMatch(/@outside\.invalid$/);
  });

  it('cannot have an owner approve their own campaign on a moderator’s behalf', async () => {
    const post = async (path: string, claims: object) =>
      service.http.post(path).auth(await sign(claims), { type: 'bearer' });
    const draft = await service.http
      .post('/campaigns')
      .auth(await sign({ sub }), { type: 'bearer' })
      .send({ name: 'Mine' });
    const approveBy = async (actor: string) =>
      (
        await post(`/campaigns/${draft.body.data.id}/approve`, {
          sub: `boss of ${sub}`,
          roles: ['moderator'],
          act: { sub: actor },
        })
      ).status;
    expect([await approveBy(sub), await approveBy('a\0'), await approveBy('desk')]).toEqual([403, 401, 200]);
  });

  it('cannot claim another organization or a role above its pin', async () => {
    const acme = (await me({ iss: keycloak })).organizationId;
    const greedy = { roles: ['operator'], tenant: acme };
    const home = (await operator.get('/users/me')).body.data.organizationId;
    const account = await me(greedy);
    expect(account).toMatchObject({ role: 'moderator', organizationId: home });
    await operator.put(`/users/${account.id}/role`, { role: 'admin' }).expect(200);
    expect((await as(greedy, '/users')).status).toBe(403);
  });

  it("follows the issuer's roles by their configured names, and keeps an admin's demotion", async () => {
    const holding = (role: string, age: number) => ({
      iss: keycloak,
      realm_access: { roles: [role] },
      iat: now() - age,
    });
    const status = async (role: string, age: number) => (await as(holding(role, age), '/users')).status;
    expect([await status('admin', 50), await status('boss', 40), await status('none', 30)]).toEqual([403, 200, 403]);
    expect(await status('boss', 39)).toBe(403);

    const { id } = await me({ roles: ['moderator'], iat: 1 });
    await operator.put(`/users/${id}/role`, { role: 'member' }).expect(200);
    expect((await me({ roles: ['moderator'], iat: 2 })).role).toBe('member');
  });

  it('is shut out with a deactivated account, a missing organization or a subject that is no text', async () => {
    await operator.post(`/users/${(await me()).id}/deactivate`).expect(200);
    for (const claims of [{}, { iss: 'early' }, { sub: 'a\0' }, { sub: 'a'.repeat(3000) }]) {
      expect((await as(claims)).status).toBe(401);
    }
  });

  it("lets its machines read the pinned organization's campaigns, with no account", async () => {
    await operator.post('/campaigns', { name: 'At home' }).expect(201);
    const machine = { client_id: sub, scope: 'campaigns.read' };
    expect(JSON.stringify((await as(machine, '/internal/campaigns')).body)).toContain('At home');
    const ofAcme = { ...machine, iss: keycloak, preferred_username: 'service-account-sync' };
    expect((await as(ofAcme, '/internal/campaigns')).body.data.items).toEqual([]);
    expect(await service.dataSource.query('SELECT 1 FROM outside_identities WHERE subject = $1', [sub])).toEqual([]);
  });
});
