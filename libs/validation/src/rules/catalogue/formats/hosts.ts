import { isIPv4, isIPv6 } from 'node:net';
import { succeeds } from '../arguments.js';
import { load } from '../libraries.js';

const LONGEST_IP = '0000:0000:0000:0000:0000:0000:255.255.255.255'.length;
export const LONGEST_DOMAIN = 253;

const LABEL = '[a-z\\d](?:[a-z\\d-]{0,61}[a-z\\d])?';
const DOMAIN = new RegExp(`^${LABEL}(?:\\.${LABEL})*$`, 'i');

/** Four decimal bytes. A leading zero is refused as in RFC 3986, since some resolvers read it as octal. */
export function isIpv4(text: string): boolean {
  return text.length <= LONGEST_IP && isIPv4(text);
}

/** RFC 4291, section 2.2. Node also takes a zone (`%eth0`), which is no part of an address. */
export function isIpv6(text: string): boolean {
  return text.length <= LONGEST_IP && !text.includes('%') && isIPv6(text);
}

/** Labels of letters, digits and inner hyphens, within the lengths that DNS can carry. */
export function isDomain(text: string): boolean {
  return text.length <= LONGEST_DOMAIN && DOMAIN.test(text);
}

/**
 * RFC 1123, section 2.1. The last label is no number, since resolvers read `127.1` and `0x7f000001` as addresses. An
 * `xn--` label must also be valid by RFC 5891.
 */
export function isHostname(text: string): boolean {
  if (!isDomain(text) || /(?:^|\.)(?:\d+|0x[\da-f]*)$/i.test(text)) return false;
  const encoded = text.match(/(?<=^|\.)xn--[^.]*/gi) ?? [];
  return encoded.every((label) => succeeds(() => load('idn-hostname').isIdnHostname(label.toLowerCase())));
}
