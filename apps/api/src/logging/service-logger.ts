import type { LoggerService } from '@nestjs/common';
import { type Level, type Logger, pino, stdTimeFunctions } from 'pino';
import { currentTraceId } from '../http/exchanges.js';
import type { Settings } from '../settings/settings.js';
import { logOutput } from './log-output.js';
import { Redactor } from './redactor.js';

// Nest narrates every module and route that it loads, and logs a failed start before it throws the same error.
const NEST_START_UP = new Set([
  'ExceptionHandler',
  'InstanceLoader',
  'NestApplication',
  'NestFactory',
  'RouterExplorer',
  'RoutesResolver',
]);

const STACK = /\n {4}at /;

/** Writes what any Nest `Logger` is given as a line of JSON, with the request's trace id and without secrets. */
export class ServiceLogger implements LoggerService {
  readonly verbose = this.writerAt('debug');
  readonly debug = this.writerAt('debug');
  readonly log = this.writerAt('info');
  readonly warn = this.writerAt('warn');
  readonly error = this.writerAt('error');
  readonly fatal = this.writerAt('fatal');

  private readonly lines: Logger;
  private readonly redactor: Redactor;

  constructor(settings: Settings) {
    this.redactor = new Redactor(settings);
    const output = logOutput((dropped) => {
      this.lines.error({ context: 'Log', dropped }, 'Lines were dropped: the output was slow or failing.');
    });
    this.lines = pino(
      { level: settings.logLevel, timestamp: stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } },
      output,
    );
  }

  private writerAt(level: Level): (...parts: unknown[]) => void {
    return (...parts) => {
      if (this.lines.isLevelEnabled(level)) this.write(level, parts);
    };
  }

  /** Nest passes the message, then whatever else the caller gave, and last the name of the logger. */
  private write(level: Level, parts: unknown[]): void {
    const last = parts.at(-1);
    const isNamed = parts.length > 1 && typeof last === 'string' && !STACK.test(last);
    if (isNamed && NEST_START_UP.has(last)) return;

    const fields: Record<string, unknown> = { context: isNamed ? parts.pop() : undefined, traceId: currentTraceId() };
    const words: string[] = [];
    for (const [index, part] of parts.entries()) {
      if (part instanceof Error) {
        words.push(part.message);
        fields.stack = part.stack;
      } else if (Array.isArray(part)) fields.items = part;
      else if (ArrayBuffer.isView(part)) words.push('[omitted]');
      else if (typeof part === 'object') Object.assign(fields, part);
      else if (index > 0 && typeof part === 'string' && STACK.test(part)) fields.stack = part;
      // eslint-disable-next-line @typescript-eslint/no-base-to-string -- objects are dealt with above
      else if (part !== undefined) words.push(String(part));
    }
    this.lines[level](this.redactor.fields(fields), this.redactor.text(words.join(' ')));
  }
}
