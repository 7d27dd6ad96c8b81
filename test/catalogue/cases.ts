import { is, type Rule } from 'nest-gatehouse/validation/core';

/** The clock that the cases are judged by: already the 15th in Auckland, and still the 14th in UTC. */
export const NOW = new Date('2031-03-14T20:00:00Z');

export type RuleName = Exclude<keyof typeof is, 'all' | 'any' | 'not'>;

interface Case {
  args?: unknown[];
  passes: unknown[];
  fails: unknown[];
}

export function make(name: string, args: unknown[] = []): Rule<unknown, unknown> {
  return (is as any)[name](...args);
}

enum Level {
  Low,
  High,
}

const label = (length: number) => 'a'.repeat(length);
const domain = (length: number) => `${label(63)}.`.repeat(Math.floor(length / 64)) + label(length % 64);

// prettier-ignore
const byRule: Record<RuleName, Case | Case[]> = {
  present: { passes: ['', 0, false, []], fails: [] },
  string: { passes: ['', 'a'], fails: [1, ['a']] },
  number: { passes: [0, -1.5], fails: ['1', NaN, Infinity] },
  boolean: { passes: [true, false], fails: ['true', 0] },
  list: { passes: [[], [1]], fails: ['ab', { length: 0 }] },
  accepted: { passes: [true], fails: [false] },
  equals: { args: [7], passes: [7], fails: ['7', 8, [7]] },
  oneOf: { args: [['red', 2]], passes: ['red', 2], fails: ['Red', '2', ['red']] },
  enumOf: [
    { args: [Level], passes: [0, 1], fails: ['Low', '0', 2] },
    { args: [{ Draft: 'draft', Same: 'Same' }], passes: ['draft', 'Same'], fails: ['Draft', 'constructor'] },
  ],

  min: { args: [1], passes: [1, 2], fails: [0.999] },
  max: { args: [1], passes: [1, -2], fails: [1.001] },
  between: { args: [-1, 1], passes: [-1, 0, 1], fails: [-1.1, 1.1] },
  greaterThan: { args: [1], passes: [1.001], fails: [1] },
  lessThan: { args: [1], passes: [0.999], fails: [1] },
  positive: { passes: [Number.MIN_VALUE], fails: [0, -1] },
  negative: { passes: [-1], fails: [0, -0, 1] },
  integer: { passes: [0, -3, 1e21], fails: [0.5, 1e-7] },
  multipleOf: [
    { args: [0.1], passes: [0, 0.3, -4.6, 1e308], fails: [0.35, 0.1 + 0.2, 5e-324] },
    { args: [25], passes: [0, -50, 1e21], fails: [30, 12.5] },
  ],
  maxDecimals: [
    { args: [2], passes: [1, 1.1, 19.99, -0.07, 1e21, '1.500', '+3'], fails: [1.005, 1e-7, 0.1 + 0.2, '1.001', '', '1.', '.5', '1e2', '1,5'] },
    { args: [0], passes: [0, 100, '0.00'], fails: [0.5] },
  ],
  decimal: [
    { args: [5, 2], passes: [999.99, -999.99, 0, '000123.4500'], fails: [1000, 0.001, 1e21, '1000.0', 'ten'] },
    { args: [2, 2], passes: [0, 0.05, '0.99'], fails: [1] },
  ],

  length: { args: [2, 3], passes: ['ab', 'abc', '🌲🌲🌲', '☀\uFE0F☀\uFE0F'], fails: ['', 'a', 'abcd', '🌲', '☀\uFE0F', 'e\u0301e\u0301'] },
  minLength: { args: [2], passes: ['ab', '🌲🌲'], fails: ['a', '🌲'] },
  maxLength: { args: [2], passes: ['', '🌲🌲'], fails: ['abc', `a${'\uFE0F'.repeat(4)}`] },
  maxBytes: { args: [4], passes: ['abcd', 'éé', '🌲'], fails: ['abcde', 'ééa'] },

  pattern: [
    { args: [/^\d+-x$/], passes: ['12-x'], fails: ['12-y', '12-x\n'] },
    { args: [/b/g], passes: ['ab', 'ab', 'b'], fails: ['a'] },
    { args: ['^(a+)+$'], passes: ['aaa'], fails: [`${label(200)}!`, 'a\n'] },
  ],
  startsWith: { args: ['ab'], passes: ['ab', 'abc'], fails: ['cab', 'Ab'] },
  endsWith: { args: ['.pdf'], passes: ['a.pdf'], fails: ['a.pdf.exe', 'apdf'] },
  contains: { args: ['.*'], passes: ['a.*b'], fails: ['ab'] },
  notBlank: { passes: [' a '], fails: ['', ' \t\n\u00A0\u0085\u3000'] },
  trimmed: { passes: ['', 'a b'], fails: [' a', 'a\n', 'a\u00A0'] },
  singleLine: { passes: ['', 'a\tb'], fails: ['a\n', 'a\rb', 'a\u2028b', 'a\u0085'] },
  letters: { passes: ['Zoë', 'Zoe\u0308', 'Жук', '東京', 'हिन्दी'], fails: ['', 'a b', 'a1', '\u0308'] },
  digits: { passes: ['007'], fails: ['', '-1', '1.5', '٣', '1\n'] },
  alphanumeric: { passes: ['Zoë7'], fails: ['', 'a_b', 'a 1'] },
  ascii: { passes: ['a~\n'], fails: ['', 'é', '🌲'] },
  lowercase: { passes: ['straße 1', '東京'], fails: ['aB', 'É', 'ǅ'] },
  uppercase: { passes: ['ÉCOLE 1'], fails: ['Ab', 'ß'] },
  script: [
    { args: ['Latin'], passes: ['Łódź, 3 km!', 'Zoe\u0308 🌲'], fails: ['pаypal', '東京'] },
    { args: [['Cyrillic', 'Greek']], passes: ['Жук и λόγος'], fails: ['Жyк'] },
  ],

  noMarkup: { passes: ['a < b > c', 'I <3 R&D'], fails: ['<b>', 'x<img src=x', '</p>', '<!--', '<?xml', '&#60;'] },
  noControlCharacters: { passes: ['a\tb\r\n', '👩\u200D🚀'], fails: ['a\0', '\u001B[0m', '\u007F', '\u009B', 'a\u202Egpj', '\uD83C'] },
  noPathTraversal: {
    passes: ['a/b.txt', 'wait...', '..a/b..', './a', '100%', 'A: yes'],
    fails: ['..', '../a', 'a/..', 'a\\..\\b', 'a/.. /b', '/etc', '\\\\host\\a', 'C:\\a', 'C:..\\a', '%2e%2E%2fa', '%252e%252e/a', 'a%00'],
  },
  safeText: { passes: ['Tea & cake, 3 < 4...\n'], fails: ['<script>', 'a\0', '../a'] },

  date: {
    passes: ['2031-03-14', '2032-02-29', '2000-02-29', '0000-02-29', '0099-12-31', '9999-12-31'],
    fails: ['2031-02-29', '2100-02-29', '2031-04-31', '2031-00-10', '2031-13-01', '2031-01-00', '2031-01-99', '2031-3-14', '20310314', '2031-W11-5', '+2031-03-14', '2031-03-14\n', '2031-03-1٤', '2031-03-14T00:00:00Z'],
  },
  time: {
    passes: ['09:30:00Z', '09:30:00.25z', '00:00:00-00:00', '23:59:60Z', '05:29:60+05:30', '00:59:60+01:00'],
    fails: ['09:30:00', '09:30Z', '24:00:00Z', '09:60:00Z', '09:30:60Z', '23:59:60+01:00', '09:30:00,5Z', '09:30:00+24:00'],
  },
  dateTime: {
    passes: ['2031-03-14T09:30:00Z', '2031-03-14t09:30:00z', '2031-03-14T23:59:59.99999999999999999999+23:59', '2016-12-31T23:59:60Z', '2015-06-30T19:59:60.5-04:00', '2017-01-01T08:59:60+09:00', '1969-12-31T23:59:60Z'],
    fails: ['2031-03-14', '2031-03-14 09:30:00Z', '2031-03-14T09:30:00', '2031-03-14T09:30:00.Z', '2031-03-14T09:30:00+0100', '2031-03-14T09:30:00+01', '2031-03-14T09:30:00+01:60', '2031-02-30T09:30:00Z', '2031-03-14T24:00:00Z', '2016-12-31T23:59:61Z', '2016-12-31T23:59:60+09:00', '2016-12-30T23:59:60Z', '2031-03-14T09:30:00Z\n'],
  },
  duration: {
    passes: ['P3Y', 'P3Y6M', 'P6M9D', 'P3Y6M9DT7H8M9S', 'P3YT9S', 'PT90M', 'PT7H8M', 'P52W', 'P007D', 'p1dt2h'],
    fails: ['P', 'PT', 'P3DT', 'P3', 'P3H', 'PT3D', 'P9D6M', 'P3Y9D', 'PT7H9S', 'P1W2D', 'P1WT1H', 'PT1.5S', '-P3D', 'P٣D', 'P3D\n'],
  },
  past: [
    { passes: ['2031-03-13', '2031-03-14T20:30:00+01:00', new Date(0)], fails: ['2031-03-14', NOW, '2031-03-14T20:00:00.001Z', 'yesterday'] },
    { args: ['Pacific/Auckland'], passes: ['2031-03-14'], fails: ['2031-03-15', '2031-03-14T21:00:00Z'] },
  ],
  future: [
    { passes: ['2031-03-15', '2031-03-14T19:30:00-01:00'], fails: ['2031-03-14', NOW, '2031-02-30'] },
    { args: ['Pacific/Auckland'], passes: ['2031-03-16', '2031-03-14T21:00:00Z'], fails: ['2031-03-15'] },
  ],
  notPast: { passes: ['2031-03-14', NOW], fails: ['2031-03-13', 'soon'] },
  notFuture: { passes: ['2031-03-14', NOW], fails: ['2031-03-15', 'soon'] },
  minDate: [
    { args: ['2031-03-14'], passes: ['2031-03-14', '2031-03-14T00:00:00Z', NOW], fails: ['2031-03-13', '2031-03-14T00:30:00+01:00'] },
    { args: [NOW], passes: [NOW, '2031-03-14'], fails: ['2031-03-14T19:59:59.9999Z'] },
  ],
  maxDate: { args: ['2016-12-31'], passes: ['2016-12-31', '2016-12-31T23:59:60Z', '0001-01-01'], fails: ['2017-01-01', NOW] },
  dateBetween: { args: ['2031-03-01', '2031-03-14'], passes: ['2031-03-01', NOW], fails: ['2031-02-28', '2031-03-15'] },

  empty: { passes: ['', [], {}, new Set(), new Map()], fails: [' ', [null], { a: 1 }, new Map([[1, 1]])] },
  notEmpty: { passes: [' ', [0], { length: 0 }, new Set([1])], fails: ['', [], {}, new Map()] },
  size: { args: [1, 2], passes: [[1], new Set([1, 2]), { a: 1 }], fails: [[], [1, 2, 3], new Map()] },
  minSize: { args: [2], passes: [[1, 2]], fails: [[1], { length: 9 }] },
  maxSize: { args: [1], passes: [[], [1]], fails: [[1, 2], { a: 1, size: 0 }] },
  unique: [
    {
      passes: [[], [1, '1'], [[1, 2], [2, 1]], [[], {}], [{ a: 1 }, { a: '1' }, { b: 1 }], [NOW, new Date(0)], [new URL('a:b'), new URL('a:c')], [/a/, /b/]],
      fails: [['a', 'b', 'a'], [null, null], [{}, {}], [{ a: 1, b: [2] }, { b: [2], a: 1 }], [NOW, new Date(NOW)]],
    },
    { args: ['sku'], passes: [[{ sku: 'a' }, { sku: 'b' }, {}, {}, null, 7]], fails: [[{ sku: 'a', n: 1 }, { sku: 'a', n: 2 }]] },
    { args: [(tag: unknown) => (typeof tag === 'string' ? tag.toLowerCase() : tag)], passes: [['a', 'b']], fails: [['a', 'A']] },
  ],
  includes: { args: ['a'], passes: [['b', 'a'], new Set(['a'])], fails: [[], ['ab']] },
  subsetOf: { args: [['a', 'b']], passes: [[], ['b', 'b']], fails: [['a', 'c'], [null]] },

  email: {
    passes: ['ada@example.org', "o'hara+tag/x=y{z}@sub.example.org", 'root@localhost', 'ada@10.0.0.1', '"ada l."@example.org', '"a@b\\"c"@example.org', '""@example.org', 'ada@[192.0.2.7]', 'ada@[192.000.002.007]', 'ada@[IPv6:2001:db8::7]', 'ada@[ipv6:::ffff:192.0.2.7]', 'ada@[IPv6:1:2:3:4:5:6:7:8]', `${label(64)}@${domain(189)}`],
    fails: ['ada', 'ada@', '@example.org', '.ada@example.org', 'ada.@example.org', 'a..da@example.org', 'a da@example.org', 'a@b@example.org', '"a"b"@example.org', '"a\\"@example.org', '"a\r\n"@example.org', '"a".b@example.org', 'Ada <ada@example.org>', 'zoë@example.org', 'ada@münchen.example', 'ada@example.org.', 'ada@-example.org', 'ada@ex_ample.org', 'ada@example.org\n', 'ada@[192.0.2.256]', 'ada@[2001:db8::7]', 'ada@[IPv6:192.0.2.7]', 'ada@[IPv6:1:2:3:4:5:6::8]', 'ada@[IPv6:1:2:3:4:5::192.0.2.7]', 'ada@[tag:x]', `${label(65)}@example.org`, `${label(64)}@${domain(190)}`, `a@${label(64)}.org`],
  },
  uri: {
    passes: ['https://u:p@example.org:8443/a/b;c?d=e/?#f/?', 'urn:isbn:0451450523', 'mailto:ada@example.org', 'file:///etc/hosts', 'x:', 'x:/', 'x:/a//b', 'x://', 'x://h:', 'X+1.a-b:%C3%a9', 'x://[2001:db8::7]:1', 'x://[v7.a:b]', 'x://300.1.1.1', 'x:?#'],
    fails: ['example.org', '//example.org', '/a', '7x:a', 'x_y:a', 'x:a b', 'x:é', 'x:%', 'x:%4', 'x:%zz', 'x:a#b#c', 'x:a[0]', 'x:a\\b', 'x:a^b', 'x:a\n', 'x://h:port', 'x://a@b@c', 'x://2001:db8::7', 'x://[2001:db8::7', 'x://[::1%25eth0]', 'x://[192.0.2.7]', 'x://[::ffff:01.2.3.4]', 'x://[v7.]', 'x://[]'],
  },
  httpUrl: { passes: ['http://example.org', 'https://example.org', 'http://localhost:3000/a'], fails: ['ftp://example.org', 'javascript:alert(1)', '//example.org'] },
  httpsUrl: {
    passes: ['https://example.org', 'HTTPS://Example.org/a?b=[c]#d@e', 'https://münchen.example/straße', 'https://[2001:db8::7]:8443'],
    fails: ['http://example.org', 'https://', 'https:example.org', 'https:///example.org', 'https://example.org\\a', ' https://example.org', 'https://exam\tple.org', 'https://example.org/a b', 'https://example.org/\0', 'https://bank.example@example.org', 'https://example.org:65536', 'https://a..b', 'https://a"b', `https://${domain(254)}`],
  },
  hostname: {
    passes: ['localhost', 'WWW.Example.org', '3com.example', 'r3---sn.example', 'xn--mnchen-3ya.example', 'XN--MNCHEN-3YA.example', domain(253)],
    fails: ['', '.', 'example.org.', '.example.org', 'a..b', '-a.org', 'a-.org', 'a_b.org', 'münchen.example', '\u212Aelvin.example', 'a.org\n', '192.0.2.7', '127.1', '2130706433', '0x7f000001', 'example.123', 'xn--0.example', 'a.xn--ab-0ea', label(64), domain(254)],
  },
  ip: { passes: ['192.0.2.7', '2001:db8::7'], fails: ['example.org', '192.0.2.0/24'] },
  ipv4: { passes: ['0.0.0.0', '255.255.255.255'], fails: ['192.0.2', '192.0.2.7.1', '192.0.2.256', '192.0.2.07', '0xc0.0.2.7', '192.0.2.٧', '192.0.2.7\n', '::1'] },
  ipv6: {
    passes: ['::', '2001:DB8::', '1:2:3:4:5:6::8', '1:2:3:4:5:6:7:8', 'ffff:ffff:ffff:ffff:ffff:ffff:192.168.100.200'],
    fails: [':::', '1::2::3', '1:2:3:4:5:6:7', '1:2:3:4::5:6:7:8', '20010::', 'fe80::7%eth0', '2001:db8::/32', '[::1]', '::ffff:192.0.2.07', '::1\n', '192.0.2.7'],
  },
  uuid: {
    passes: ['6f1c2a9e-3b7d-4c55-9a10-0d2e4f6a8b7c', '6F1C2A9E-3b7d-0c55-fa10-0d2e4f6a8b7c', 'ffffffff-ffff-ffff-ffff-ffffffffffff'],
    fails: ['6f1c2a9e3b7d4c559a100d2e4f6a8b7c', '{6f1c2a9e-3b7d-4c55-9a10-0d2e4f6a8b7c}', '6f1c2a9e-3b7d-4c55-9a10-0d2e4f6a8b7g', '6f1c2a9e-3b7d-4c55-9a10-0d2e4f6a8b7c\n'],
  },
  hexColor: { passes: ['#abc', '#ABCD', '#1a2b3c', '#1a2b3c4d'], fails: ['1a2b3c', '#12345', '#ggg'] },

  country: [
    { passes: ['DE', 'GB'], fails: ['de', 'UK', 'DEU', 'ß'] },
    { args: ['alpha3'], passes: ['DEU'], fails: ['DE', 'GER'] },
  ],
  postalCode: [
    { args: ['PL'], passes: ['00-950'], fails: ['00950'] },
    { args: ['GB'], passes: ['SW1A 1AA'], fails: ['10115', 'SW1A\n1AA', 'SW1A '] },
    { passes: ['10115', 'K1A 0B1'], fails: ['', 'Berlin'] },
  ],
  phone: [
    { passes: ['+44 20 7946 0958', '+1 (213) 373-4253'], fails: ['020 7946 0958', '+44 20 7946', '+999 12345678', 'call +442079460958', '+442079460958 x7'] },
    { args: ['GB'], passes: ['020 7946 0958', '+12133734253'], fails: ['12345'] },
  ],
  currency: { passes: ['EUR', 'JPY', 'ZWG'], fails: ['eur', 'EURO', 'DEM'] },
  iban: [
    { passes: ['DE89370400440532013000', 'gb82 west 1234 5698 7654 32'], fails: ['DE88370400440532013000', 'DE8937040044053201300', 'ZZ89370400440532013000', 'DE89\n370400440532013000'] },
    { args: [['DE', 'AT']], passes: ['de89 3704 0044 0532 0130 00'], fails: ['GB82WEST12345698765432'] },
  ],
  cardNumber: [
    { passes: ['4111 1111 1111 1111', '5555-5555-5555-4444', '378282246310005', '2200000000000004'], fails: ['4111111111111112', '0000000000000000', '5108', '510000000008', '4111  1111 1111 1111'] },
    { args: [['visa']], passes: ['4111111111111111'], fails: ['378282246310005'] },
  ],
  cardExpiry: { passes: ['03/31', '12 / 2031', '01/50'], fails: ['02/31', '12/30', '13/31', '00/32', '01/51', '3/31', '0331'] },
  cvv: [
    { passes: ['012', '1234'], fails: ['12', '12345', '12a'] },
    { args: ['american-express'], passes: ['1234'], fails: ['123'] },
  ],

  password: [
    { passes: ['abcdefgh'], fails: ['abcdefg'] },
    { args: [{ minLength: 5, lowercase: 1, uppercase: 1, digits: 2, symbols: 1 }], passes: ['aB12!', 'жЖ12 '], fails: ['ab12!', 'AB12!', 'aB1!!', 'aB12é'] },
  ],
  strongPassword: [
    { passes: ['maple lantern river quietly', 'k9#Vt2!xQm4z'], fails: ['', 'password', 'P@ssw0rd1!', 'qwertyuiop123', label(500)] },
    { args: [{ minScore: 2, avoid: ['Zorblaxiq'] }], passes: ['quiblaxorz1'], fails: ['zorblaxiq1'] },
  ],
  passwordEntropy: { args: [47], passes: ['abcdefghij', 'aB3$aB3$', '東京東京東京東京東京'], fails: ['', 'abcdefghi', '12345678901234'] },
};

/** What each built-in rule passes and fails. Every failing value has a type that the rule accepts. */
export const cases = Object.entries(byRule).flatMap(([name, each]) =>
  [each].flat().map(({ args = [], passes, fails }) => ({ name, args, passes, fails })),
);
