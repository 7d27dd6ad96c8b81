import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { Body, Controller, Post, Query, UseGuards, type ExecutionContext } from '@nestjs/common';
import { StrictQuery } from 'nest-gatehouse/validation';
import { FileImporter, FilesModule, ImportQuery, Upload, Uploaded } from 'nest-gatehouse/validation/files';
import { ADAPTERS, running } from '../validation/application.js';
import { Product } from './products.js';

const LIMIT = 2 * 1024 * 1024;
const CSV = 'name,price\nA+B & 100%,1';
const ITEMS = [{ name: 'A+B & 100%', price: 1 }];

let seenByGuard: { type?: string; wasRead: boolean };
let lastUpload: Upload;
let lastRead: Promise<unknown> | undefined;

const guard = {
  canActivate(context: ExecutionContext) {
    const sent = context.switchToHttp().getRequest();
    seenByGuard = { type: sent.headers['content-type'], wasRead: (sent.raw ?? sent).readableDidRead };
    return !sent.headers['x-refuse'];
  },
};

@Controller('products')
class ProductsController {
  constructor(private readonly importer: FileImporter) {}

  @Post()
  create(@Body() product: Product) {
    return product;
  }

  @Post('import')
  @StrictQuery()
  @UseGuards(guard)
  async import(@Uploaded() file: Upload, @Query() query: ImportQuery) {
    const reading = this.importer.read(file, { model: Product, limits: { bytes: LIMIT } }, query);
    [lastUpload, lastRead] = [file, reading];
    return (await reading).act((rows) => rows.map(({ item }) => item));
  }
}

describe.each(ADAPTERS)('an upload on %s', (adapter) => {
  const started = running(adapter, {
    imports: [FilesModule],
    controllers: [ProductsController],
    prepare: (app) => app.setGlobalPrefix('api'),
  });
  const post = (query = '') => started.http.post(`/api/products/import${query}`);
  const codes = async (sent: ReturnType<typeof post>, status = 400) => (await sent.expect(status)).body.codes;

  /** Sends the start of a body, and never its end. */
  function unfinished(headers: object, start: string | Buffer = 'name\n') {
    const sending = request(`${started.url}/api/products/import`, { method: 'POST', headers: { ...headers } });
    sending.on('error', () => undefined).write(start);
    return sending;
  }
  async function answerTo(sending: ReturnType<typeof request>) {
    const [response] = await once(sending, 'response');
    const body: any = await json(response);
    sending.destroy();
    return [body.status, body.codes['']];
  }

  it.each(['text/csv', 'text/plain', 'application/x-www-form-urlencoded', 'application/json', 'image/png', 'nonsense'])(
    'is the raw body, unread until the guards have passed, when declared as %s',
    async (type) => {
      const { body } = await post().set('content-type', type).send(CSV).expect(201);
      expect(body.data).toEqual(ITEMS);
      expect(seenByGuard).toEqual({ type, wasRead: false });
    },
  );

  it('needs no content type', async () => {
    const response = await fetch(`${started.url}/api/products/import`, { method: 'POST', body: Buffer.from(CSV) });
    expect(await response.json()).toMatchObject({ data: ITEMS });
  });

  it('may be larger than a parsed body', async () => {
    await post()
      .type('form')
      .send(CSV + `\n${' '.repeat(999)}`.repeat(1500))
      .expect(201);
  });

  it('is the field `file` of a form, whatever it is called', async () => {
    const { body } = await post().field('note', 'hello').attach('file', Buffer.from(CSV), 'products.xlsx').expect(201);
    expect(body.data).toEqual(ITEMS);
    expect(seenByGuard.wasRead).toBe(false);
    expect((await post().field('file', CSV).expect(201)).body.data).toEqual(ITEMS);
  });

  it('has the charset of its content type, unless the bytes or the query say otherwise', async () => {
    const name = async (bytes: Buffer, query = '') =>
      (await post(query).type('text/csv; charset=windows-1251').send(bytes).expect(201)).body.data[0].name;
    expect(await name(Buffer.from('name\n\xe6', 'latin1'))).toBe('ж');
    expect(await name(Buffer.from('name\nж'))).toBe('ж');
    expect(await name(Buffer.from('name\n\xe6', 'latin1'), '?charset=windows-1250')).toBe('ć');
  });

  it('is refused by a guard before it has arrived', async () => {
    const headers = { 'x-refuse': 'yes', 'content-type': 'application/x-www-form-urlencoded' };
    expect((await answerTo(unfinished(headers)))[0]).toBe(403);
  });

  it('is refused as soon as it is known to be too large', async () => {
    const tooLarge = [413, ['file.tooLarge']];
    const form = { 'content-type': 'multipart/form-data; boundary=b' };
    const part = (name: string, size: number) =>
      `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${'a'.repeat(size)}`;
    expect(await answerTo(unfinished({ 'content-length': LIMIT + 1 }))).toEqual(tooLarge);
    expect(await answerTo(unfinished({}, Buffer.alloc(LIMIT + 1)))).toEqual(tooLarge);
    expect(await answerTo(unfinished(form, part('file', LIMIT + 100)))).toEqual(tooLarge);
    expect(await answerTo(unfinished(form, part('note', 2 * LIMIT)))).toEqual(tooLarge);
  });

  it('is not imported in part when its sender breaks off, and its signal says so', async () => {
    lastRead = undefined;
    const sending = unfinished({ 'content-length': 1000 }, `${CSV}\n`);
    const hasBegun = () => lastRead !== undefined;
    while (!hasBegun()) await new Promise((resolve) => setTimeout(resolve, 5));
    sending.destroy();
    await expect(lastRead).resolves.toMatchObject({ isValid: false });
    if (!lastUpload.signal.aborted) await once(lastUpload.signal, 'abort');
    expect(started.logged).toEqual([]);
  });

  it('is refused when it is missing, doubled, misnamed or malformed', async () => {
    const file = Buffer.from(CSV);
    const cut = `--b\r\nContent-Disposition: form-data; name="file"\r\n\r\n${CSV}`;
    expect(await codes(post())).toEqual({ '': ['file.missing'] });
    expect(await codes(post().field('note', 'a'))).toEqual({ '': ['file.missing'] });
    expect(await codes(post().attach('upload', file, 'a.csv'))).toEqual({ '': ['file.otherFile'] });
    expect(await codes(post().attach('file', file, 'a').attach('file', file, 'b'))).toEqual({ '': ['file.otherFile'] });
    expect(await codes(post().type('multipart/form-data').send(CSV))).toEqual({ '': ['file.malformedUpload'] });
    expect(await codes(post().type('multipart/form-data; boundary=b').send(cut))).toEqual({
      '': ['file.malformedUpload'],
    });
  });

  it('is refused in a transfer encoding, which would be imported as it stands', async () => {
    const headers = 'Content-Disposition: form-data; name="file"\r\nContent-Transfer-Encoding: quoted-printable';
    const form = post().type('multipart/form-data; boundary=b').send(`--b\r\n${headers}\r\n\r\n${CSV}\r\n--b--`);
    expect(await codes(form)).toEqual({ '': ['file.malformedUpload'] });
  });

  it('is refused with an option that would otherwise be ignored', async () => {
    const inForm = post().attach('file', Buffer.from(CSV), 'a.csv').field('dryRun', 'true');
    expect(await codes(inForm)).toEqual({ '': ['file.optionInForm'] });
    expect(await codes(post('?dateOrder=dym').send(CSV))).toEqual({ dateOrder: ['isIn'] });
  });

  it('refuses Precognition', async () => {
    const { body } = await post().set('Precognition', 'true').send(CSV);
    expect(body.codes).toEqual({ '': ['precognitionUnsupported'] });
  });

  it('leaves the bodies of other routes to their parsers', async () => {
    const create = () => started.http.post('/api/products');
    expect((await create().type('form').send('name=a+b').expect(201)).body.data).toEqual({ name: 'a b' });
    await create().type('text/csv').send(CSV).expect(415);
  });
});
