import { Inject, Injectable } from '@nestjs/common';
import ipaddr from 'ipaddr.js';
import type { IncomingHttpHeaders } from 'node:http';
import { isIP, isIPv4, type Socket } from 'node:net';
import type { DetailedPeerCertificate, TLSSocket } from 'node:tls';
import type { HttpRequest } from '../../http-request.js';
import { AuthWiringError } from '../../wiring/wiring-error.js';
import { AuthenticationFailure } from '../authentication-failure.js';
import { AUTHENTICATION_OPTIONS, type AuthenticationOptions } from '../authentication.options.js';
import { thumbprintOf } from './binding.js';

/** A certificate whose key the client has proven to hold, as DER. Nothing else about it has been checked. */
export interface PresentedCertificate {
  readonly leaf: Buffer;
  readonly chain: readonly Buffer[];
  readonly thumbprint: string;
}

type Range = [ipaddr.IPv4 | ipaddr.IPv6, number];

/** The most certificates that are read from one client, its own included. */
const LONGEST_CHAIN = 6;
/** A byte sequence of RFC 8941. */
const BYTES = /^:([a-z\d+/]+=*):$/i;
const BAD_HEADER = new AuthenticationFailure('malformed', 'Client-Cert or Client-Cert-Chain does not follow RFC 9440.');

/** Finds the client certificate of a request: on its connection, or in the header of a trusted proxy. */
@Injectable()
export class PresentedCertificates {
  private readonly proxies: readonly Range[];
  private readonly byConnection = new WeakMap<Socket, PresentedCertificate | 'proxy' | 'none'>();

  constructor(@Inject(AUTHENTICATION_OPTIONS) { mutualTls }: AuthenticationOptions) {
    this.proxies = mutualTls?.trustedProxies?.map(parseRange) ?? [];
  }

  of({ socket, headers }: HttpRequest): PresentedCertificate | AuthenticationFailure | undefined {
    let known = this.byConnection.get(socket);
    // A proxy's own certificate must never stand in for a client that showed it none.
    if (!known) this.byConnection.set(socket, (known = this.isProxy(socket) ? 'proxy' : (fromTls(socket) ?? 'none')));
    if (known === 'proxy') return fromHeaders(headers);
    return known === 'none' ? undefined : known;
  }

  private isProxy({ remoteAddress = '' }: Socket): boolean {
    if (!ipaddr.isValid(remoteAddress)) return false;
    const address = ipaddr.process(remoteAddress);
    return this.proxies.some((range) => range[0].kind() === address.kind() && address.match(range));
  }
}

/** A peer's address is compared as IPv4 wherever it is one, so a range in the mapped notation becomes IPv4 too. */
function parseRange(text: string): Range {
  const [written = '', prefix] = text.split('/');
  // ipaddr.js alone would also read `10.1` and `010.0.0.1`, as other addresses than their author means.
  if (isIP(written) && (prefix === undefined ? ipaddr.isValid(text) : ipaddr.isValidCIDR(text))) {
    const address = ipaddr.process(written);
    const openBits = prefix === undefined ? 0 : (isIPv4(written) ? 32 : 128) - Number(prefix);
    const bits = address.toByteArray().length * 8 - openBits;
    if (bits >= 0) return [address, bits];
  }
  throw new AuthWiringError(`The trusted proxy "${text}" is no IP address or CIDR range. Make it one.`);
}

function fromTls(socket: Socket): PresentedCertificate | undefined {
  const chain: Buffer[] = [];
  let peer: Partial<DetailedPeerCertificate> | null | undefined = (socket as Partial<TLSSocket>).getPeerCertificate?.(
    true,
  );
  while (peer?.raw && !chain.includes(peer.raw) && chain.length < LONGEST_CHAIN) {
    chain.push(peer.raw);
    peer = peer.issuerCertificate;
  }
  return presented(chain);
}

function fromHeaders(headers: IncomingHttpHeaders): PresentedCertificate | AuthenticationFailure | undefined {
  const [leaf, chain] = [headers['client-cert'], headers['client-cert-chain']];
  if (!leaf) return undefined;
  const items = [String(leaf), ...(chain ? String(chain).split(',') : [])].slice(0, LONGEST_CHAIN);
  const encoded = items.flatMap((item) => BYTES.exec(item.trim())?.[1] ?? []);
  return encoded.length === items.length ? presented(encoded.map((item) => Buffer.from(item, 'base64'))) : BAD_HEADER;
}

function presented([leaf, ...chain]: Buffer[]): PresentedCertificate | undefined {
  return leaf && { leaf, chain, thumbprint: thumbprintOf(leaf) };
}
