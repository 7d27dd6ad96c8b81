import { destination, type DestinationStream } from 'pino';

const MAX_UNWRITTEN_BYTES = 8 * 2 ** 20;
const RETRY_MS = 1_000;

/**
 * Standard output, on which neither the service nor its memory depends: while it is slow or failing, lines wait up to
 * a limit and are then dropped. `onDropped` gets their number once it has caught up.
 */
export function logOutput(onDropped: (lines: number) => void): DestinationStream {
  const output = destination({ dest: 1, sync: false, maxLength: MAX_UNWRITTEN_BYTES });
  let dropped = 0;
  let retry: NodeJS.Timeout | undefined;

  output.on('drop', () => dropped++);
  output.on('error', () => {
    clearTimeout(retry);
    // A line that is dropped starts no new attempt, but an empty one always fits.
    retry = setTimeout(() => output.write(''), RETRY_MS).unref();
  });
  output.on('drain', () => {
    clearTimeout(retry);
    retry = undefined;
    if (dropped > 0) onDropped(dropped);
    dropped = 0;
  });

  // As the process exits, pino would try a full disk for ever.
  const flushSync = output.flushSync.bind(output);
  output.flushSync = () => {
    if (!retry) flushSync();
  };
  return output;
}
