import type { Actor, Principal } from '../../principal.js';
import { AuthenticationFailure, type AuthenticationResult } from '../authentication-failure.js';
import type { IssuerOptions } from './issuer.options.js';

export const JWT_SCHEME = 'jwt';

/** Between issuer and subject in the id of an outside identity. No issuer may contain it (RFC 8414, section 2). */
export const SUBJECT_MARK = '#';

export type Claims = Principal['claims'];

const NO_SUBJECT = new AuthenticationFailure('malformed', 'The token has no subject.');
const NO_ACTOR = new AuthenticationFailure('malformed', 'The token has an act claim that names nobody.');

const isText = (claim: unknown): claim is string => typeof claim === 'string' && claim !== '';
const text = (claim: unknown) => (isText(claim) ? claim : undefined);

/** A claim that is one text or a list of them, as a list. */
export const texts = (claim: unknown): string[] => (Array.isArray(claim) ? claim : [claim]).filter(isText);

/** The value below a claim, or `undefined` wherever the path leads nowhere. */
export const claimAt = (claims: unknown, ...path: string[]): unknown =>
  path.reduce((value, name) => (value as Claims | null | undefined)?.[name], claims);

/** Whether the principal came with a token of this issuer. */
export const isFrom = (issuer: string | undefined, principal: Principal): boolean =>
  principal.scheme === JWT_SCHEME && principal.issuer === issuer;

/** The principal that verified claims describe, frozen because requests share it. */
export function principalFrom(claims: Claims, options: IssuerOptions): AuthenticationResult {
  const { issuer, rolesClaim = 'roles', local, mapClaims } = options;
  // A mapped field wins even when it is `undefined`: its standard claim may mean something else to this issuer.
  const found = {
    id: claims.sub,
    tenant: claims.tenant,
    roles: claims[rolesClaim] ?? claimAt(claims, ...rolesClaim.split('.')),
    scopes: claims.scope,
    ...mapClaims?.(claims),
  };
  if (!isText(found.id)) return NO_SUBJECT;
  const actor = actorFrom(claims.act, options);
  // An actor who cannot be named must not pass for the subject acting alone.
  if (claims.act !== undefined && !actor) return NO_ACTOR;

  return Object.freeze({
    id: local ? found.id : issuer + SUBJECT_MARK + found.id,
    // RFC 9068, section 2.2: where no user is involved, the subject is the client.
    kind: found.kind ?? (isText(claims.sub) && claims.sub === claims.client_id ? 'service' : 'user'),
    scheme: JWT_SCHEME,
    issuer,
    tenant: text(found.tenant),
    roles: Object.freeze(texts(found.roles)),
    scopes: Object.freeze(texts(texts(found.scopes).join(' ').split(' '))),
    claims: Object.freeze(claims),
    actor,
  });
}

/** An actor is an outside identity unless a local issuer names one of its own subjects. */
function actorFrom(act: unknown, options: IssuerOptions): Actor | undefined {
  if (act == null) return undefined;
  const { sub, client_id, iss, act: earlier } = act as Claims;
  const id = text(sub) ?? text(client_id);
  if (id === undefined) return undefined;

  const issuer = text(iss) ?? options.issuer;
  const isLocal = options.local && issuer === options.issuer;
  const name = isLocal ? { id, issuer: text(iss) } : { id: issuer + SUBJECT_MARK + id, issuer };
  return Object.freeze({ ...name, actor: actorFrom(earlier, options) });
}
