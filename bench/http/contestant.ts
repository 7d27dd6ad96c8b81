import { load, type Load, type Served } from '../load.js';
import { startServer, type Server } from '../server.js';
import type { Name } from './applications.js';

export interface Sample extends Served {
  /** The server's processor time per request, in microseconds. */
  readonly cpu: number;
}

/** One of the applications, in a process of its own. */
export class Contestant {
  private constructor(
    readonly name: Name,
    readonly server: Server,
  ) {}

  static async start(name: Name, adapter: string, pem: string): Promise<Contestant> {
    const settings = { NAME: name, ADAPTER: adapter, PEM: pem };
    return new Contestant(name, await startServer(new URL('server.js', import.meta.url), settings));
  }

  async serve(work: Omit<Load, 'url'>): Promise<Sample> {
    const before = await this.server.usage();
    const served = await load({ url: `${this.server.url}/orders`, ...work });
    const after = await this.server.usage();
    return { ...served, cpu: (1e6 * (after.cpuSeconds - before.cpuSeconds)) / served.count };
  }
}
