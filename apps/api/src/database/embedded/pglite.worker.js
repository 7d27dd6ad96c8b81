// @ts-check
// JavaScript, because a worker thread loads its file from disk, also when a test runner compiles the rest in memory.
import { closeSync, existsSync, mkdirSync, openSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parentPort, workerData } from 'node:worker_threads';
import { PGlite } from '@electric-sql/pglite';
import { tryLock } from 'fs-native-extensions';

const parent = /** @type {import('node:worker_threads').MessagePort} */ (parentPort);
const folder = /** @type {string} */ (workerData);
const cluster = join(folder, 'postgres');

// Owner only: the database holds password hashes and a signing key.
mkdirSync(folder, { recursive: true, mode: 0o700 });

// The operating system frees this lock however the process ends, so there is never a stale one to judge.
const lock = openSync(join(folder, 'lock'), 'a');
if (!tryLock(lock)) throw new Error('another process is using it. Stop that one, or set another DATA_DIR.');

if (!existsSync(cluster)) {
  // Made aside and then renamed, so that a kill during the first start leaves no half-made database.
  const draft = `${cluster}.draft`;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft, { mode: 0o700 });
  await (await PGlite.create(draft)).close();
  renameSync(draft, cluster);
}

const postgres = await PGlite.create(cluster).catch((/** @type {unknown} */ cause) => {
  throw new Error(`the files in ${cluster} are damaged, or were made by another version of PostgreSQL.`, { cause });
});

/**
 * By its streaming method, because the other raw ones also parse each reply, and keep it for good.
 *
 * @param {Uint8Array} request
 */
async function replyTo(request) {
  /** @type {Uint8Array[]} */
  const chunks = [];
  await postgres.execProtocolRawStream(request, { syncToFs: false, onRawData: (bytes) => chunks.push(bytes.slice()) });
  // A copy, because a view would be cloned with the whole buffer behind it.
  return new Uint8Array(Buffer.concat(chunks));
}

// Every message is a batch of the wire protocol and has one reply. `null` asks for a clean stop.
parent.on('message', async (/** @type {Uint8Array | null} */ request) => {
  if (request) {
    parent.postMessage(await replyTo(request));
  } else {
    await postgres.close();
    closeSync(lock);
    process.exit();
  }
});
parent.postMessage('ready');
