import { existsSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { clientFor } from '../support/client.js';
import { describeOnPostgres, freshDatabase, type TestDatabase } from '../support/database.js';
import { ServiceProcess } from '../support/service-process.js';
import { freePort, newSigningKey, OPERATOR } from '../support/settings.js';
import { newAccount, Person } from './fixtures/people.js';

jest.setTimeout(180_000);

const SIGNING_KEY = newSigningKey();
const METRICS_TOKEN = '7c1e5b0a9d3f48e2a6b4c8d0f1e3a5b7';

describe('the log', () => {
  let database: TestDatabase;
  let service: ServiceProcess;
  let operator: Person;

  const lines = () => (service.output.match(/^\{.*\n/gm) ?? []).map((line) => JSON.parse(line));
  async function linesOf({ headers }: { headers: Record<string, string> }) {
    await service.printed(new RegExp(`"Request","traceId":"${headers['x-trace-id']}".*\n`));
    return lines().filter(({ traceId }) => traceId === headers['x-trace-id']);
  }

  beforeAll(async () => {
    database = await freshDatabase();
    service = await ServiceProcess.start({
      script: 'test/service/fixtures/careless-main.js',
      settings: { ...database.settings, SIGNING_KEY, METRICS_TOKEN, LOG_LEVEL: 'debug' },
    });
    operator = await Person.logIn(service.http);
  });
  afterAll(async () => {
    await service.kill();
    await database.drop();
  });

  it('has one line for a request, with its route and caller, under the trace id of the answer', async () => {
    expect(await linesOf(await operator.get(`/users/${operator.id}?note=private`).expect(200))).toEqual([
      {
        level: 'info',
        time: expect.stringMatching(/^\d{4}-.*Z$/),
        pid: expect.any(Number),
        hostname: expect.any(String),
        context: 'Request',
        traceId: expect.stringMatching(/^[\da-f]{32}$/),
        method: 'GET',
        route: '/users/:id',
        status: 200,
        ms: expect.any(Number),
        address: '127.0.0.1',
        principal: operator.id,
        tenant: expect.any(String),
        msg: 'GET /users/:id 200',
      },
    ]);
  });

  it("puts a refusal, its cause and its problem body under the caller's traceparent", async () => {
    const traceId = '4bf92f3577b34da6a3ce929d0e0e4736';
    const answer = await service.http.get('/users/me').set({ traceparent: `00-${traceId}-00f067aa0ba902b7-01` });
    expect(answer.body.traceId).toBe(traceId);
    expect(await linesOf(answer)).toMatchObject([
      { traceId, context: 'Authentication', msg: expect.stringContaining('Refused (missing)') },
      { traceId, status: 401 },
    ]);
  });

  it.each([
    ['/nowhere', { level: 'info', route: 'unmatched', status: 404 }],
    ['/users/%E0%A4%A', { level: 'info', route: 'unmatched', status: 400 }],
    ['/health/ready', { level: 'debug', status: 200 }],
  ])('writes %s as %j', async (path, line) => {
    expect(await linesOf(await service.http.get(path))).toMatchObject([line]);
  });

  it("gives a feature's own lines the trace id of their request, and only while that lasts", async () => {
    const answers = await Promise.all([1, 2, 3].map((n) => service.http.post(`/careless/log?n=${n}`).send({})));
    await service.printed(/(Afterwards.*\n[^]*){3}/);
    for (const [index, answer] of answers.entries()) {
      expect(await linesOf(answer)).toMatchObject([
        { context: 'Careless', msg: 'Received\n{"level":"fatal"}', order: 7, query: { n: String(index + 1) } },
        { level: 'warn' },
        { level: 'debug' },
        { level: 'error', context: 'Problem', stack: expect.stringContaining('careless-main.js') },
        { status: 500 },
      ]);
    }
  });

  it('drops what cannot be written in time, and says how much', async () => {
    await service.http.post('/careless/flood').expect(201);
    await service.printed(/Lines were dropped.*\n/);
    const written = lines().filter(({ context }) => context === 'Flood').length;
    const { dropped } = lines().find(({ context }) => context === 'Log');
    expect(written).toBeLessThan(100);
    expect(dropped).toBe(100 - written);
    service.output = service.output.replace(/^.*"Flood".*\n/gm, '');
  });

  it('never holds a password, a token, a key or a database URL, even from a careless feature or a crash', async () => {
    const account = newAccount();
    await service.http.post('/users').send(account).expect(201);
    await service.http.post('/auth/login').send({ email: account.email, password: account.password }).expect(401);
    await service.http.post('/auth/login').type('json').send(`{"password":"${account.password}`).expect(400);
    const grant = { name: 'Logged', scopes: [] };
    const { key } = (await operator.post('/api-keys', grant).expect(201)).body.data;
    const { clientId, clientSecret } = (await operator.post('/oauth/clients', grant).expect(201)).body.data;
    await service.http.post('/oauth/token').auth(clientId, `${clientSecret}x`).type('form').send('grant_type=x');
    await service.http.get(`/nowhere/${key}?password=${account.password}`).expect(404);

    const { accessToken, refreshToken } = operator.tokens;
    const basic = btoa(`${clientId}:${clientSecret}`);
    const texts = [
      ...[accessToken, refreshToken, key, clientSecret, METRICS_TOKEN, OPERATOR.password, `Basic ${basic}`],
      ...['postgres://app:hunter2@db.internal/app', 'amqp://app:hunter2@queue', `password=${account.password}`],
      JSON.stringify({ newPassword: account.password }),
    ];
    const careless = await operator
      .post(`/careless/log?password=${account.password}`)
      .set({ 'X-Api-Key': key, Cookie: 'session=hunter2', 'X-Text': texts.join(' and ') });
    expect((await linesOf(careless))[0].headers).toMatchObject({
      authorization: '[redacted]',
      'x-text': expect.stringMatching(/^\[redacted\] and \[redacted\] and /),
    });

    await service.http.post(`/careless/crash?password=${account.password}`).catch(() => undefined);
    expect(await service.exited).toBe(1);
    expect(lines().find(({ level }) => level === 'fatal').msg).toBe('Nobody caught this');

    const secrets = [
      ...[account.password, OPERATOR.password, 'hunter2', 'db.internal', database.settings.DATABASE_URL],
      ...[accessToken.split('.')[2], refreshToken, key, clientSecret, basic, METRICS_TOKEN, SIGNING_KEY.split('\n')[2]],
    ];
    expect(secrets.filter((secret) => secret && service.output.includes(secret))).toEqual([]);
  });
});

describeOnPostgres('the output in production', () => {
  const production = { NODE_ENV: 'production', PUBLIC_URL: 'https://example.com', SIGNING_KEY };

  it('is JSON from its first line to its last, and leaves health checks out', async () => {
    const database = await freshDatabase();
    const service = await ServiceProcess.start({
      settings: { ...database.settings, ...production },
    });
    await service.http.get('/health/ready');
    await service.http.get('/nowhere');
    await service.kill();
    await database.drop();
    const lines = service.output.trim().split('\n');
    expect(lines.map((line) => JSON.parse(line).msg)).toEqual([
      `Gatehouse is listening on ${service.url} in production mode.`,
      'GET unmatched 404',
      'Stopping on SIGTERM, after the requests in flight.',
    ]);
  });

  (existsSync('/dev/full') ? describe : describe.skip)('on a full disk', () => {
    it('keeps the service neither from serving nor from stopping', async () => {
      const [database, PORT] = [await freshDatabase(), String(await freePort())];
      const service = await ServiceProcess.spawn({
        command: ['sh', '-c', 'exec "$0" dist/apps/api/src/main.js >/dev/full', process.execPath],
        settings: { ...database.settings, ...production, PORT },
      });
      const http = clientFor(`http://127.0.0.1:${PORT}`);
      for (let tries = 600; tries > 0 && !(await http.get('/health/ready').catch(() => undefined)); tries--)
        await pause(100);

      await (await Person.logIn(http)).get('/users/me').expect(200);
      expect(await service.kill()).toBe(0);
      await database.drop();
    });
  });
});
