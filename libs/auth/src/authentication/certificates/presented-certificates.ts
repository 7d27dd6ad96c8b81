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

type Range = [ipaddr.IPv6, number];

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
    const address = asIpv6(remoteAddress);
    return this.proxies.some((range) => address.match(range));
  }
}

function parseRange(text: string): Range {
  const [written = '', bits] = text.split('/');
  // ipaddr.js alone would also read `10.1` and `010.0.0.1`, as other addresses than their author means.
  if (!isIP(written) || !(bits === undefined ? ipaddr.isValid(text) : ipaddr.isValidCIDR(text))) {
    throw new AuthWiringError(`The trusted proxy "${text}" is no IP address or CIDR range. Make it one.`);
  }
  const address = asIpv6(written);
  return [address, bits === undefined ? 128 : Number(bits) + (isIPv4(written) ? 96 : 0)];
}

/** A socket shows an IPv4 peer in either notation, depending on how the server listens. */
function asIpv6(text: string): ipaddr.IPv6 {
  const address = ipaddr.parse(text);
  return address instanceof ipaddr.IPv4 ? address.toIPv4MappedAddress() : address;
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
