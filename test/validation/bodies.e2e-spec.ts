import { STATUS_CODES } from 'node:http';
import { gzipSync } from 'node:zlib';
import { Body, Controller, Post, Req, UploadedFile, UseInterceptors } from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import { IsBoolean, IsInt, IsOptional, IsString } from 'class-validator';
import { Unchecked } from 'nest-gatehouse/validation';
import { ADAPTERS, running } from './application.js';

class Note {
  @IsString() title!: string;
  @IsOptional() @IsInt() pages?: number;
  @IsOptional() @IsBoolean() draft?: boolean;
  @IsOptional() @IsString({ each: true }) tags?: string[];
}

@Controller()
class Routes {
  @Post('notes') create(@Body() note: Note) {
    return note;
  }
  @Post('hooks') hook(@Unchecked() @Body() event: unknown, @Req() request: any) {
    return { event, raw: request.rawBody.toString() };
  }
}

const JSON_TYPE = 'application/json';
const FORM = 'application/x-www-form-urlencoded';
const bytes = (...parts: (string | number[] | Buffer)[]) =>
  Buffer.concat(parts.map((part) => Buffer.from(part as string)));
const TEXT = '{"title":"Café €"}';

describe.each(ADAPTERS)('bodies on %s', (adapter) => {
  const server = running(adapter, { controllers: [Routes], application: { rawBody: true } });
  const send = async (type: string | undefined, body: string | Buffer, path = '/notes') => {
    const headers: Record<string, string> = type ? { 'content-type': type } : {};
    const response = await fetch(server.url + path, { method: 'POST', headers, body: bytes(body) });
    const text = await response.text();
    return { status: response.status, text, ...JSON.parse(text) };
  };

  it.each([
    ['clean', JSON_TYPE, TEXT],
    ['with a byte-order mark', JSON_TYPE, bytes([0xef, 0xbb, 0xbf], TEXT)],
    ['with a charset', 'Application/JSON; charset="UTF-8"', TEXT],
    ['with charset=utf8', `${JSON_TYPE};charset=utf8`, TEXT],
    ['in UTF-16 with a mark', JSON_TYPE, Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
    ['in big-endian UTF-16', `${JSON_TYPE}; charset=utf-16be`, Buffer.from(TEXT, 'utf16le').swap16()],
    ['in Windows-1252', `${JSON_TYPE}; charset=windows-1252`, bytes('{"title":"Caf', [0xe9, 0x20, 0x80], '"}')],
    ['in UTF-8 that is called Latin-1', `${JSON_TYPE}; charset=iso-8859-1`, TEXT],
    ['as a +json type', 'application/merge-patch+json', TEXT],
    ['as a form', FORM, 'title=Caf%C3%A9+%E2%82%AC'],
    ['as a form in Windows-1252', `${FORM}; charset=windows-1252`, 'title=Caf%E9+%80'],
  ])('reads a body %s', async (_how, type, body) => {
    expect(await send(type, body)).toMatchObject({ status: 201, data: { title: 'Café €' } });
  });

  it("converts a form's text by the declared types, and JSON's not", async () => {
    expect((await send(FORM, 'title=007&pages=12&draft=false&tags=a')).data).toEqual({
      title: '007',
      pages: 12,
      draft: false,
      tags: ['a'],
    });
    expect((await send(FORM, 'title=100%&tags[]=a&tags[]=b')).data).toEqual({ title: '100%', tags: ['a', 'b'] });
    expect((await send(JSON_TYPE, '{"title":"a","pages":"12"}')).codes).toEqual({ pages: ['isInt'] });
  });

  it.each([
    ['a[1][x]=2&a[0][x]=1&a[0][y]=3', { a: [{ x: '1', y: '3' }, { x: '2' }] }],
    ['a[10]=z&a[9]=y', { a: ['y', 'z'] }],
    ['a[0][1023][1023]=x', { a: [[['x']]] }],
    ['a[]=x&a[0]=y', { a: ['x', 'y'] }],
    ['a[2031]=x&a[total]=y&7=z', { a: { 2031: 'x', total: 'y' }, 7: 'z' }],
  ])('nests the form %s', async (form, event) => {
    expect((await send(FORM, form, '/hooks')).data.event).toEqual(event);
  });

  it('reads as many indexed fields as a form may have', async () => {
    const form = Array.from({ length: 10_000 }, (_, index) => `a[${index}][b][0]=${index}`).join('&');
    const { a } = (await send(FORM, form, '/hooks')).data.event;

    expect([a.length, a.at(-1)]).toEqual([10_000, { b: ['9999'] }]);
  });

  it.each([
    ['malformedJson', 400, JSON_TYPE, '{"password": swordfish}'],
    ['malformedText', 400, JSON_TYPE, bytes('{"title":"swordfish', [0xe9], '"}')],
    ['malformedText', 400, FORM, 'title=swordfish%E9'],
    ['forbiddenKey', 400, JSON_TYPE, '{"title":"swordfish","__proto__":{"admin":true}}'],
    ['forbiddenKey', 400, FORM, 'title=swordfish&__proto__[admin]=1'],
    ['tooDeep', 400, FORM, `title${'[a]'.repeat(40)}=swordfish`],
    ['tooManyItems', 400, FORM, 'tags=a&'.repeat(10_001)],
    ['tooManyItems', 400, FORM, `swordfish${'[1023]'.repeat(31)}=&`.repeat(2_000)],
    ['malformedForm', 400, FORM, 'a[]=swordfish&a[0]=b&a[c]=d'],
    ['unsupportedCharset', 415, `${JSON_TYPE}; charset=swordfish`, '{}'],
    ['unsupportedMediaType', 415, 'text/plain', '{"title":"swordfish"}'],
    ['unsupportedMediaType', 415, 'application/swordfish', '<title/>'],
    ['unsupportedMediaType', 415, undefined, '{"title":"swordfish"}'],
    ['isObject', 400, JSON_TYPE, '"swordfish"'],
    ['isObject', 400, JSON_TYPE, '[]'],
    ['required', 400, JSON_TYPE, 'null'],
  ])('refuses with %s (%i) as %s, and quotes nothing', async (code, status, type, body) => {
    const answer = await send(type, body);

    expect(answer).toMatchObject({ status, codes: { '': [code] } });
    expect(answer.text).not.toContain('swordfish');
  });

  it('names the limit of a body that is too large', async () => {
    const answer = await send(JSON_TYPE, JSON.stringify({ title: 'a'.repeat(1024 * 1024) }));

    expect(answer).toMatchObject({ status: 413, detail: 'The body must not be larger than 1,048,576 bytes.' });
    expect((await send(JSON_TYPE, JSON.stringify({ title: 'a'.repeat(1_000_000) }))).status).toBe(201);
  });

  it('keeps the type of that problem when Node renames the status', async () => {
    const renamed = jest.replaceProperty(STATUS_CODES, 413, 'Content Too Large');
    const { type } = await send(JSON_TYPE, ' '.repeat(1024 * 1024 + 1));
    renamed.restore();

    expect(type).toBe('/problems/payload-too-large');
  });

  it('inflates a compressed body, or says that it cannot', async () => {
    const headers = { 'content-type': JSON_TYPE, 'content-encoding': 'gzip' };
    const response = await fetch(`${server.url}/notes`, { method: 'POST', headers, body: gzipSync(TEXT) });

    expect(await response.json()).toMatchObject(
      adapter === 'express' ? { data: { title: 'Café €' } } : { status: 415, codes: { '': ['compressedBody'] } },
    );
  });

  it("reads a body while a test's timers are fake", async () => {
    jest.useFakeTimers({ doNotFake: ['nextTick'] });
    const answer = await send(JSON_TYPE, TEXT).finally(() => jest.useRealTimers());

    expect(answer.status).toBe(201);
  });

  it.each([JSON_TYPE, undefined])('lists what an empty body lacks (%s)', async (type) => {
    expect((await send(type, '')).codes).toEqual({ title: ['required'] });
  });

  it('hands an unchecked body over as it came, with its raw bytes', async () => {
    expect((await send(JSON_TYPE, '[1, "\\u0000"]', '/hooks')).data).toEqual({
      event: [1, '\0'],
      raw: '[1, "\\u0000"]',
    });
  });
});

describe.each(ADAPTERS)('limits as options on %s', (adapter) => {
  const server = running(adapter, {
    controllers: [Routes],
    options: { unknownFields: 'strip', limits: { bodyBytes: 100, items: 2, messages: 2 } },
  });
  const post = (body: object) => server.http.post('/notes').send(body);

  it('holds each', async () => {
    expect((await post({ title: 'a'.repeat(100) }).expect(413)).body.detail).toContain('100 bytes');
    expect((await post({ title: 'a', tags: ['a', 'b', 'c'] })).body.errors).toEqual({
      tags: ['Must not have more than 2 items.'],
    });
    expect((await post({ pages: 'x', draft: 1 })).body.codes).toEqual({ title: ['required'], '': ['tooManyMessages'] });
  });

  it('strips unknown fields on request', async () => {
    expect((await post({ title: 'a', admin: true }).expect(201)).body.data).toEqual({ title: 'a' });
  });
});

describe("beside an application's own parsing", () => {
  @Controller()
  class Uploads {
    @Post('uploads')
    @UseInterceptors(FileInterceptor('file'))
    upload(@UploadedFile() file: any, @Body() note: Note) {
      return { size: file.size, note };
    }
  }

  const server = running('express', {
    controllers: [Routes, Uploads],
    prepare: (app: any) => app.useBodyParser('json', { limit: '2mb' }),
  });

  it('validates the fields of an upload', async () => {
    const upload = (pages: string) =>
      server.http.post('/uploads').attach('file', Buffer.from('abc'), 'a.txt').field({ title: 'a', pages });

    expect((await upload('3').expect(201)).body.data).toEqual({ size: 3, note: { title: 'a', pages: 3 } });
    expect((await upload('x').expect(400)).body.codes).toEqual({ pages: ['isInt'] });
  });

  it('leaves its parser in charge', async () => {
    await server.http
      .post('/notes')
      .send({ title: 'a'.repeat(1_500_000) })
      .expect(201);
  });
});
