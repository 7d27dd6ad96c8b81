import { Body, Controller, DefaultValuePipe, Get, Param, ParseIntPipe, Patch, Post, Query } from '@nestjs/common';
import { Expose, Transform, Type } from 'class-transformer';
import {
  Allow,
  IsArray,
  IsBoolean,
  IsDate,
  IsEmail,
  IsEnum,
  IsInt,
  IsNotEmpty,
  IsNumber,
  IsObject,
  IsOptional,
  IsString,
  IsUUID,
  Length,
  Matches,
  Min,
  MinLength,
  ValidateNested,
} from 'class-validator';
import { IsOmittable, listOf, mapOf, OfType, PatchOf, StrictQuery, ValidHeaders } from 'nest-gatehouse/validation';
import * as v from 'valibot';
import { z } from 'zod';
import { ADAPTERS, running } from './application.js';

enum Size {
  Small = 1,
  Large = 2,
}

class Filter {
  @IsOptional() @IsBoolean() archived?: boolean;
  @IsOptional() @IsArray() @IsString({ each: true }) tag?: string[];
  @IsOptional() @IsInt({ each: true }) ids?: number[];
  @IsOptional() @IsNumber() price?: number;
  @IsOptional() @IsDate() since?: Date;
  @IsOptional() @IsEnum(Size) size?: Size;
  @IsOptional() @IsString() name?: string;
  @IsInt() limit = 20;
}

class Address {
  @IsString() city!: string;
}

class Card {
  @IsString() last4!: string;
}

class Transfer {
  @IsString() iban!: string;
}

const PAYMENTS = [
  { name: 'card', value: Card },
  { name: 'transfer', value: Transfer },
];

class Everything {
  @IsOptional() @IsString() title?: string;
  @IsOptional() @Transform(({ value }) => value.trim()) @IsString() trimmed?: string;
  @IsOptional() @Type(() => Number) @IsNumber() asked?: number;
  @IsOptional() @Type(() => Boolean) @IsBoolean() flag?: boolean;
  @IsOptional() @Type(() => Date) @IsDate() at?: Date;
  @IsOptional() count?: number;
  @IsOmittable() @IsString() label?: string;
  @IsOptional() @Length(3, 4, { each: true }) tags?: string[];
  @IsOptional() @MinLength(5) @Matches(/^\d+$/) @IsEmail() ordered?: string;
  @IsOptional() @ValidateNested() home?: Address;
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Address) stops?: Address[];
  @IsOptional() @OfType(() => mapOf(Address)) places?: Record<string, Address>;
  @IsOptional() @OfType(() => listOf(listOf(Number))) grid?: number[][];
  @IsOptional() @IsObject() extra?: object;
  @IsOptional() @ValidateNested() @Type(() => Everything) child?: object;
  @IsOptional()
  @ValidateNested()
  @Type(() => Object, { discriminator: { property: 'kind', subTypes: PAYMENTS } })
  payment?: Card | Transfer;
}

class Shipment {
  @ValidateNested() @Type(() => Address) address!: Address;
  @IsNotEmpty() @IsInt() @Min(1) n!: number;
}

class Story {
  @IsString() title!: string;
  @IsOptional() @IsString() summary?: string | null;
  @IsString() status = 'draft';
  @Allow() anything?: unknown;
}

class StoryPatch extends PatchOf(Story) {}

class Idempotent {
  @Expose({ name: 'Idempotency-Key' }) @IsUUID() key!: string;
  @IsOptional() @IsInt() dnt?: number;
}

/** What the handler got, with what JSON would hide. */
const shown = (value: any): unknown =>
  value instanceof Date
    ? `Date ${value.toJSON()}`
    : Array.isArray(value)
      ? value.map(shown)
      : value && typeof value === 'object'
        ? Object.fromEntries(Object.entries(value).map(([key, part]) => [key, shown(part)]))
        : value === undefined
          ? 'undefined'
          : value;

/** Fails, by the standard, without saying why. */
const SILENT = { '~standard': { version: 1, vendor: 'test', validate: () => ({ issues: [] }) } } as const;

@Controller()
class Routes {
  @Get('search') search(@Query() filter: Filter) {
    return shown(filter);
  }
  @Get('strict') @StrictQuery() strict(@Query() filter: Filter, @Query('debug') debug?: boolean) {
    return shown({ filter, debug });
  }
  @Get('bare') @StrictQuery() bare() {
    return 1;
  }
  @Get('n/:n') number(@Param('n') n: number) {
    return n;
  }
  @Get('text/:text') text(@Param('text') text: string) {
    return text;
  }
  @Get('piped/:n') piped(@Param('n', ParseIntPipe) n: number, @Query('page', new DefaultValuePipe(1)) page: number) {
    return [n, page];
  }
  @Get('headers') headers(@ValidHeaders() headers: Idempotent, @Query('q') q: string) {
    return shown({ headers, q });
  }
  @Post('everything') everything(@Body() body: Everything) {
    return shown(body);
  }
  @Post('shipments') ship(@Body() body: Shipment) {
    return body.address.constructor.name;
  }
  @Post('posts') create(@Body() body: Story) {
    return shown(body);
  }
  @Patch('posts') change(@Body() body: StoryPatch) {
    return shown(body);
  }
  @Post('rows') rows(@Body({ schema: listOf(Address) }) rows: Address[]) {
    return rows.map((row) => row.constructor.name);
  }
  @Post('parts') parts(@Body('address') address: Address, @Body('note') note?: string) {
    return shown({ address, note });
  }
  @Post('zod') zod(@Body({ schema: z.object({ ages: z.array(z.coerce.number().min(18)) }) }) body: unknown) {
    return body;
  }
  @Post('silent') silent(@Body({ schema: SILENT }) body: unknown) {
    return body;
  }
  @Post('valibot') valibot(@Body({ schema: v.object({ pin: v.number() }) }) body: unknown) {
    return body;
  }
}

const nest = (levels: number, key: string) => `${`{"${key}":`.repeat(levels)}{}${'}'.repeat(levels)}`;

describe.each(ADAPTERS)('the pipe on %s', (adapter) => {
  const server = running(adapter, { controllers: [Routes] });
  /** The handler's view of the input, or the codes of its errors. */
  const outcome = async (request: string, body?: object | string) => {
    const [method, path] = request.split(' ') as [string, string];
    const { status, body: answer } = await server.http[method.toLowerCase() as 'post'](path).type('json').send(body);
    expect([200, 201, 400]).toContain(status);
    return status === 400 ? { refused: answer.codes } : answer.data;
  };

  it.each([
    ['archived=false', { archived: false }],
    ['archived=true', { archived: true }],
    ['tag=a', { tag: ['a'] }],
    ['tag=a&tag=b', { tag: ['a', 'b'] }],
    ['ids=1&ids=20', { ids: [1, 20] }],
    ['price=-1.50', { price: -1.5 }],
    ['price=1e3', { price: 1000 }],
    ['since=2031-03-14T10:00:00%2B02:00', { since: 'Date 2031-03-14T08:00:00.000Z' }],
    ['since=2031-03-14T10:00:00.1234567890Z', { since: 'Date 2031-03-14T10:00:00.123Z' }],
    ['size=2', { size: 2 }],
    ['name=007', { name: '007' }],
    ['limit=5&utm_source=x', { limit: 5 }],
  ])('converts ?%s by its declared type', async (query, expected) => {
    expect(await outcome(`GET /search?${query}`)).toEqual({ limit: 20, ...expected });
  });

  it.each([
    ...['', 'no', '0', 'FALSE '].map((text) => ['archived', text, 'isBoolean']),
    ...['', ' ', 'abc', '12abc', '0x10', '1,5', 'NaN', 'Infinity', '1e999', '9007199254740993'].map((text) => [
      'price',
      text,
      'isNumber',
    ]),
    ...['', 'yesterday', '1', '2031-02-30', '2031-03-14T10:00', '03/04/2031'].map((text) => ['since', text, 'isDate']),
    ['limit', '1.5', 'isInt'],
    ['size', '3', 'isEnum'],
    ['name', 'a\0b', 'unstorableText'],
  ])('invents no value for %s=%j', async (key, text, code) => {
    expect(await outcome(`GET /search?${key}=${encodeURIComponent(text)}`)).toEqual({ refused: { [key]: [code] } });
  });

  it.each([
    ['GET /search?name=a&name=b', { refused: { name: ['isString'] } }],
    ['GET /search?ids=1&ids=x', { refused: { 'ids[1]': ['isInt'] } }],
    ['GET /strict?debug=true&limit=1', { filter: { limit: 1 }, debug: true }],
    ['GET /strict?dryrun=true', { refused: { dryrun: ['unknownField'] } }],
    ['GET /bare?x=1', { refused: { x: ['unknownField'] } }],
    ['GET /n/12', 12],
    ['GET /n/abc', { refused: { n: ['isNumber'] } }],
    ['GET /text/a%00b', { refused: { text: ['unstorableText'] } }],
    ['GET /piped/3', [3, 1]],
    ['GET /piped/3?page=x', { refused: { page: ['isNumber'] } }],
    ['GET /piped/x', { refused: { '': ['badRequest'] } }],
  ])('%s gives %j', async (request, expected) => {
    expect(await outcome(request)).toEqual(expected);
  });

  it('validates headers on request', async () => {
    const key = '3f0c1b9e-8d1a-4c7e-9b1f-2a6d5e4c3b2a';
    const { body } = await server.http.get('/headers?q=a').set({ 'Idempotency-Key': key, DNT: '1' }).expect(200);

    expect(body.data).toEqual({ headers: { key, dnt: 1 }, q: 'a' });
    expect(await outcome('GET /headers')).toEqual({ refused: { 'idempotency-key': ['required'] } });
  });

  it.each([
    [{ title: { a: 1 } }, { title: ['isString'] }],
    [{ title: 5 }, { title: ['isString'] }],
    [{ title: 'a\0b' }, { title: ['unstorableText'] }],
    [{ title: '\uD800' }, { title: ['unstorableText'] }],
    [{ trimmed: 5 }, { trimmed: ['isString'] }],
    [{ count: '5' }, { count: ['isNumber'] }],
    [{ asked: '' }, { asked: ['isNumber'] }],
    [{ asked: true }, { asked: ['isNumber'] }],
    [{ asked: [5] }, { asked: ['isNumber'] }],
    [{ flag: 'maybe' }, { flag: ['isBoolean'] }],
    [{ at: 'soon' }, { at: ['isDate'] }],
    [{ label: null }, { label: ['notNull'] }],
    [{ tags: ['abc', 'abcde'] }, { 'tags[1]': ['isLength'] }],
    [{ tags: ['abc', null] }, { 'tags[1]': ['isString'] }],
    [{ tags: [['abc']] }, { 'tags[0]': ['isString'] }],
    [{ tags: 'abc' }, { tags: ['isArray'] }],
    [{ ordered: 'a' }, { ordered: ['minLength', 'matches', 'isEmail'] }],
    [{ home: [] }, { home: ['isObject'] }],
    [{ home: 'Split' }, { home: ['isObject'] }],
    [{ home: { city: 5, zip: 1 } }, { 'home.city': ['isString'], 'home.zip': ['unknownField'] }],
    [{ stops: { city: 'Split' } }, { stops: ['isArray'] }],
    [
      { stops: [{ city: 'Split' }, null, [], {}] },
      { 'stops[1]': ['isObject'], 'stops[2]': ['isObject'], 'stops[3].city': ['required'] },
    ],
    [{ places: { home: { city: 5 }, 'a.b': 1 } }, { 'places.home.city': ['isString'], 'places["a.b"]': ['isObject'] }],
    [{ grid: [[1], [2, '3'], 4] }, { 'grid[1][1]': ['isNumber'], 'grid[2]': ['isArray'] }],
    [{ extra: { deep: [{ text: '\0' }] } }, { 'extra.deep[0].text': ['unstorableText'] }],
    [{ payment: { kind: 'other' } }, { 'payment.kind': ['unknownKind'] }],
    [{ payment: { kind: 'card', iban: 'x' } }, { 'payment.last4': ['required'], 'payment.iban': ['unknownField'] }],
    [
      { isAdmin: true, toString: 1 },
      { isAdmin: ['unknownField'], toString: ['unknownField'] },
    ],
    [{ tags: Array(10_001).fill('abc') }, { tags: ['tooManyItems'] }],
  ])('refuses wrong body %#', async (body, refused) => {
    expect(await outcome('POST /everything', JSON.stringify(body))).toEqual({ refused });
  });

  it.each([
    [{}, {}],
    [{ title: null }, { title: null }],
    [{ trimmed: ' a ' }, { trimmed: 'a' }],
    [
      { asked: '5', flag: 'false', at: '2031-03-14' },
      { asked: 5, flag: false, at: 'Date 2031-03-14T00:00:00.000Z' },
    ],
    [
      { places: { home: { city: 'Split' } }, grid: [[1, 2], []] },
      { places: { home: { city: 'Split' } }, grid: [[1, 2], []] },
    ],
    [{ payment: { kind: 'card', last4: '1234' } }, { payment: { last4: '1234' } }],
  ])('hands %j over with nothing added', async (body, expected) => {
    expect(await outcome('POST /everything', body)).toEqual(expected);
  });

  it('words the errors for the case at hand', async () => {
    const { body } = await server.http.post('/everything').send({ tags: ['ab', 'abcde'], payment: {} });

    expect(body.errors).toEqual({
      'tags[0]': [expect.stringContaining('at least 3')],
      'tags[1]': [expect.stringContaining('at most 4')],
      'payment.kind': ['Must be one of: card, transfer.'],
    });
  });

  it('gives a missing field one error, and a nested one its class', async () => {
    expect(await outcome('POST /shipments', {})).toEqual({ refused: { address: ['required'], n: ['required'] } });
    expect(await outcome('POST /shipments', { address: { city: 'Split' }, n: 1 })).toBe('Address');
  });

  it('applies defaults, but never to a patch', async () => {
    expect(await outcome('POST /posts', { title: 'a' })).toEqual({ title: 'a', status: 'draft' });
    expect(await outcome('PATCH /posts', { summary: null })).toEqual({ summary: null });
    expect(await outcome('PATCH /posts', { title: null, status: 5 })).toEqual({
      refused: { title: ['notNull'], status: ['isString'] },
    });
  });

  it.each([
    ['/everything', nest(1000, 'child')],
    ['/everything', `{"extra":${nest(100_000, 'a')}}`],
    ['/posts', `{"title":"a","anything":${'['.repeat(100_000)}${']'.repeat(100_000)}}`],
    ['/zod', nest(1000, 'ages')],
  ])('names the limit on depth at %s', async (path, text) => {
    const { body } = await server.http.post(path).type('json').send(text).expect(400);

    expect(Object.values(body.errors)).toEqual([['Must not be nested more than 32 levels deep.']]);
  });

  it.each([
    [`"extra":{"a,\\"[":[0,{"b":[${'0,'.repeat(10_000)}0]}]}`, { 'extra["a,\\"["][1].b': ['tooManyItems'] }],
    [`"extra":${nest(31, 'a')}`, { [`extra${'.a'.repeat(31)}`]: ['tooDeep'] }],
    [`"extra":{"a":[${'0,'.repeat(9_999)}0],"b":${nest(29, 'a')}}`, undefined],
  ])('holds a large body to the same limits as a small one (%#)', async (member, refused) => {
    const padding = `"title":"${'[,'.repeat(50_000)}"`;

    expect((await outcome('POST /everything', `{${member}}`)).refused).toEqual(refused);
    expect((await outcome('POST /everything', `{${padding},${member}}`)).refused).toEqual(refused);
  });

  it('lists at most 100 messages, and says so', async () => {
    const { body } = await server.http.post('/rows').send(Array(5000).fill({})).expect(400);

    expect(Object.values(body.errors).flat()).toHaveLength(100);
    expect(body.codes['']).toEqual(['tooManyMessages']);
  });

  it('checks a list of models', async () => {
    expect(await outcome('POST /rows', [{ city: 'Split' }])).toEqual(['Address']);
    expect(await outcome('POST /rows', [{ city: 5 }])).toEqual({ refused: { '[0].city': ['isString'] } });
    expect(await outcome('POST /rows', { city: 'Split' })).toEqual({ refused: { '': ['isArray'] } });
  });

  it('checks parts of a body', async () => {
    expect(await outcome('POST /parts', { address: { city: 'Split' } })).toEqual({
      address: { city: 'Split' },
      note: 'undefined',
    });
    expect(await outcome('POST /parts', { note: 5, other: 1 })).toEqual({
      refused: { address: ['required'], note: ['isString'], other: ['unknownField'] },
    });
  });

  it('takes any Standard Schema, and repeats no value', async () => {
    expect(await outcome('POST /zod', { ages: ['20'] })).toEqual({ ages: [20] });
    expect(await outcome('POST /zod', { ages: [20, 5] })).toEqual({ refused: { 'ages[1]': ['too_small'] } });
    const { text, body } = await server.http.post('/valibot').send({ pin: 'swordfish' }).expect(400);

    expect(body.codes).toEqual({ pin: ['number'] });
    expect(text).not.toContain('swordfish');
  });

  it('refuses what a schema fails without an issue', async () => {
    expect(await outcome('POST /silent', { admin: true })).toEqual({ refused: { '': ['invalid'] } });
  });
});
