/** Who is calling. Every kind of credential becomes one of these, and authorization sees nothing else. */
export interface Principal {
  readonly id: string;
  readonly kind: 'user' | 'service';
  /** The name of the credential scheme that vouched for the caller, such as `jwt`. */
  readonly scheme: string;
  /** Who issued the credential. An `id` is unique only within its issuer. */
  readonly issuer?: string;
  /** From the credential, never from the request. */
  readonly tenant?: string;
  /** The roles held directly, without those that they include. */
  readonly roles: readonly string[];
  readonly scopes: readonly string[];
  readonly claims: Readonly<Record<string, unknown>>;
  /** Who is really calling, where the credential lets one party act for another. */
  readonly actor?: Actor;
}

/** A party that acts for a principal: the `act` claim of RFC 8693, section 4.1. */
export interface Actor {
  /** Formed as a principal's is: `issuer#subject` for one that an outside issuer knows. */
  readonly id: string;
  readonly issuer?: string;
  /** Who acted before this one in a chain of delegation. It is history, and grants nothing. */
  readonly actor?: Actor;
}
