// What every vendor's `ReverseDns` does alike. A vendor says only how to read and write its PTR records.
import { inPlace, type Marks, parsedBy, type Place, replaces, type Watcher } from "../../provider/declaration";
import { domainName, hostName, ipAddress, leniently } from "../../provider/dns/names";
import { isKind } from "../../provider/errors";

export const pointerInputs = {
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
  vendorCreated?: boolean;
}

export interface PointerApi<Api, Address, P> {
  /** A write may show late, so destroy waits for it too. */
  delayed?: boolean;
  /** Every address of the account, or of the resource's parent, with or without a record. */
  list(api: Api, parent: P): Promise<Address[]>;
  /** The addresses of one machine, where that takes fewer calls than `list`. */
  listBeside?(api: Api, address: Address): Promise<Address[]>;
  /** Writes the record. `null` asks to remove it. */
  set(api: Api, address: Address, hostname: string | null): Promise<unknown>;
}

type Reading<Address> = Marks & { ip: string; hostname: string | null; address: Address };

interface PointerRun<Address> extends Watcher<Reading<Address>> {
  original: { hostname?: string | null };
  changed(name: "hostname"): boolean;
}

interface PointerSetting<Api, Address, P> {
  identity: "ip"[];
  list(api: Api, parent: P): Promise<Reading<Address>[]>;
  detail?(api: Api, listed: Reading<Address>): Promise<Reading<Address>>;
  converge(api: Api, live: Reading<Address>, wanted: { hostname: string }, run: PointerRun<Address>): Promise<void>;
  restore(api: Api, live: Reading<Address>, run: PointerRun<Address>): Promise<void>;
}

function reading<Address extends Pointer>(address: Address): Reading<Address> {
  const ip = leniently(ipAddress, address.ip);
  const hostname = leniently(hostName, address.hostname ?? "").replace(/^\.$/, "") || null;
  return { id: ip, ip, hostname, vendorCreated: address.vendorCreated ?? hostname === null, address };
}

/**
 * The rest of a setting that has `pointerInputs`. The id is the address. Destroy puts the earlier name back; where the
 * vendor refuses that, it says so and goes on.
 */
export function pointerSetting<Api, Address extends Pointer, P = Place>(
  { title }: { title: string; connect(settings: never): Api },
  { delayed, list, listBeside, set }: PointerApi<Api, Address, P>,
): PointerSetting<Api, Address, P> {
  return {
    identity: ["ip"],

    list: async (api, parent) => (await list(api, parent)).map(reading),

    detail:
      listBeside &&
      (async (api, listed) =>
        (await listBeside(api, listed.address)).map(reading).find(({ id }) => id === listed.id) ?? listed),

    async converge(api, { address }, { hostname }, run) {
      if (run.changed("hostname")) await set(api, address, hostname);
    },

    async restore(api, { address, ip, hostname }, { original: { hostname: earlier }, progress, until }) {
      if (earlier === undefined || earlier === hostname) return;
      try {
        await set(api, address, earlier);
        if (delayed) await until("the earlier name to show", (live) => live.hostname !== hostname, { seconds: 30 });
      } catch (error) {
        if (!isKind(error, "refused", "timeout")) throw error;
        const attempt = earlier === null ? "remove the record" : `go back to ${earlier}`;
        progress(
          `${ip} still resolves to ${hostname}: ${title} would not ${attempt} (${error.details.words ?? "no change shows yet"})`,
        );
      }
    },
  };
}
