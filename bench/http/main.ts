import type { Load } from '../load.js';
import { order } from '../payloads.js';
import { figure, median, printMachine, printTable, printTargets, type Target } from '../report.js';
import type { Name } from './applications.js';
import { Contestant, type Sample } from './contestant.js';
import { newIssuer } from './tokens.js';

const NAMES: Name[] = ['limit', 'stock', 'tuned', 'Gatehouse'];
/** Rounds that do not count. A new process takes some seconds of load to reach its speed, while V8 compiles. */
const WARM_UP = 4;
const NEW_TOKENS_PER_ROUND = 6_400;

const { pem, sign } = newIssuer();
const [valid, invalid] = [true, false].map((isValid) => JSON.stringify(order(20, isValid)));
const post = (token: string, body = valid) => ({
  method: 'POST' as const,
  headers: { 'content-type': 'application/json', authorization: `Bearer ${token}` },
  body,
});
const newTokens = () => Promise.all(Array.from({ length: NEW_TOKENS_PER_ROUND }, async () => post(await sign())));
const [token, forged, visitor] = await Promise.all([sign(), newIssuer().sign(), sign('visitor')]);

interface Scenario {
  readonly title: string;
  readonly status: number;
  readonly rounds: number;
  /** For one round. */
  readonly requests: () => Load['requests'] | Promise<Load['requests']>;
}

const REPEATED: Scenario = { title: 'repeated token', status: 201, rounds: 15, requests: () => [post(token)] };
const UNSEEN: Scenario = { title: 'new tokens', status: 201, rounds: 7, requests: newTokens };
const SCENARIOS: Scenario[] = [
  REPEATED,
  UNSEEN,
  { title: '400, ten bad lines', status: 400, rounds: 3, requests: () => [post(token, invalid)] },
  { title: '401, forged token', status: 401, rounds: 3, requests: () => [post(forged)] },
  { title: '403, other role', status: 403, rounds: 3, requests: () => [post(visitor)] },
];

type Round = Partial<Record<Name, Sample>>;

/** They take turns of a second, so that a slow moment of the machine hits all alike. */
async function play({ status, rounds, requests }: Scenario, contestants: Contestant[]): Promise<Round[]> {
  const players = contestants.filter(({ name }) => name !== 'limit' || status === 201);
  const played: Round[] = [];
  while (played.length < WARM_UP + rounds) {
    const work = { status, seconds: 1, requests: await requests() };
    const round: Round = {};
    for (const player of players) round[player.name] = await player.serve(work);
    played.push(round);
  }
  return played.slice(WARM_UP);
}

function cell(rounds: Round[], name: Name): string {
  const samples = rounds.flatMap((round) => round[name] ?? []);
  const typical = (property: keyof Sample) => figure(median(samples.map((sample) => sample[property])));
  return samples.length === 0 ? '' : `${typical('perSecond')} (${typical('p99')} ms, ${typical('cpu')} µs)`;
}

async function compare(adapter: string): Promise<Map<Scenario, Round[]>> {
  const contestants = await Promise.all(NAMES.map((name) => Contestant.start(name, adapter, pem)));
  const results = new Map<Scenario, Round[]>();
  try {
    for (const scenario of SCENARIOS) results.set(scenario, await play(scenario, contestants));
  } finally {
    await Promise.all(contestants.map(({ server }) => server.stop()));
  }
  printTable(
    `${adapter}: requests a second (p99, the server's processor time per request)`,
    ['Request', ...NAMES],
    [...results].map(([{ title }, rounds]) => [title, ...NAMES.map((name) => cell(rounds, name))]),
  );
  return results;
}

printMachine();
const onFastify = await compare('Fastify');
await compare('Express');

/** The median of each round's ratio, with the lowest and the highest. */
function target(scenario: Scenario, peer: Name, least: number): Target {
  const rate = (sample?: Sample) => sample?.perSecond ?? NaN;
  const ratios = (onFastify.get(scenario) ?? []).map((round) => rate(round.Gatehouse) / rate(round[peer]));
  const [typical, lowest, highest] = [median(ratios), Math.min(...ratios), Math.max(...ratios)];
  const measured = `${figure(typical)}x (${figure(lowest)} to ${figure(highest)})`;
  return [`${scenario.title}: ${least}x ${peer}`, measured, typical >= least];
}

printTargets([
  target(REPEATED, 'stock', 5),
  target(REPEATED, 'tuned', 1.25),
  target(REPEATED, 'limit', 0.65),
  target(UNSEEN, 'stock', 2.5),
]);
