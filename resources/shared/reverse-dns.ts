// One `ReverseDns` for every vendor. A vendor says only how to read and write its PTR records.
import { domainName, hostName, ipAddress, leniently } from "../../provider/dns/names";
import { isKind } from "../../provider/errors";
import { defineResource, type Evidence, type Marks, type Parent, type Place } from "../../provider/declaration/define";
import { inPlace, replaces } from "../../provider/declaration/fields";
import { parsedBy } from "../../provider/declaration/schemas";
import type { Declared } from "../../provider/declaration/types";
import type { ApiKind, Connection } from "../../provider/settings";

const inputs = {
  /** One of the account's IPv4 or IPv6 addresses. */
  ip: replaces(parsedBy(ipAddress)),
  /** The name that the address resolves to, such as `mail.example.com`. Point that name at the address first. */
  hostname: inPlace(parsedBy(domainName)),
};

/** An address and its PTR record, as the vendor spells them. */
export interface Pointer {
  ip: string;
  /** Empty or `null` when there is no record. */
  hostname: string | null;
  /** The name is the vendor's default. */
  stock?: boolean;
}

export interface ReverseDnsApi<Api extends Connection, Address extends Pointer, P extends Place, More> {
  type: string;
  api: ApiKind<Api>;
  evidence: Evidence;
  /** Where the account's addresses cannot be listed: the argument that names a machine, and how to find that. */
  machine?: { inputs: More; parent: { argument: keyof More & string; is: Parent<Api, P> } };
  /** A write may show late, so destroy waits for it too. */
  delayed?: boolean;
  /** Every address of the account, or of the `machine`, with or without a record. */
  list(api: Api, machine: P): Promise<Address[]>;
  /** The addresses of one machine, where that takes fewer calls than `list`. */
  listBeside?(api: Api, address: Address): Promise<Address[]>;
  /** Writes the record. `null` asks to remove it. */
  set(api: Api, address: Address, hostname: string | null): Promise<unknown>;
}

type Reading<Address> = Marks & { ip: string; hostname: string | null; address: Address };

function reading<Address extends Pointer>(address: Address): Reading<Address> {
  const ip = leniently(ipAddress, address.ip);
  const hostname = leniently(hostName, address.hostname ?? "").replace(/^\.$/, "") || null;
  return { id: ip, ip, hostname, stock: address.stock ?? hostname === null, address };
}

/** The id is the address. Destroy puts the earlier name back; where the vendor refuses that, it says so and goes on. */
export function defineReverseDns<
  Api extends Connection,
  Address extends Pointer,
  P extends Place = Place,
  More = unknown,
>({
  machine,
  delayed,
  list,
  listBeside,
  set,
  ...names
}: ReverseDnsApi<Api, Address, P, More>): Declared<More & typeof inputs, unknown> {
  const declared = defineResource({
    ...names,
    inputs: { ...machine?.inputs, ...inputs } as typeof inputs,
    parent: machine?.parent as { argument: never; is: Parent<Api, P> } | undefined,
    identity: ["ip"],
    restores: true,

    list: async (api, place) => (await list(api, place)).map(reading),

    detail:
      listBeside &&
      (async (api, listed) =>
        (await listBeside(api, listed.address)).map(reading).find(({ id }) => id === listed.id) ?? listed),

    async converge(api, { address }, { hostname }, run) {
      if (run.changed("hostname")) await set(api, address, hostname);
    },

    async delete(api, { address, ip, hostname }, { memo, progress, until }) {
      const earlier = (memo.original as Partial<Pointer> | undefined)?.hostname;
      if (earlier === undefined || earlier === hostname) return;
      try {
        await set(api, address, earlier);
        if (delayed) await until("the earlier name to show", (live) => live.hostname !== hostname, { seconds: 30 });
      } catch (error) {
        if (!isKind(error, "refused", "timeout")) throw error;
        const attempt = earlier === null ? "remove the record" : `go back to ${earlier}`;
        progress(
          `${ip} still resolves to ${hostname}: ${names.api.title} would not ${attempt} (${error.details.words ?? "no change shows yet"})`,
        );
      }
    },
  });
  return declared as Declared<More & typeof inputs, unknown>;
}
