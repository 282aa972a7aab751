// Listens to the engine's replies to the program. The SDK does not say which resources have failed or been skipped.

/** The parts of the engine's protocol that are used. */
interface Request {
  getParent(): string;
  getProvider(): string;
  getDependenciesList(): string[];
  getPropertydependenciesMap(): { entries(): Iterable<[string, { getUrnsList(): string[] }]> };
}
type Reply = (error: unknown, response?: { getResult(): number; getUrn(): string; getId(): string }) => void;

const SUCCESS = 0;

export interface FailedRegistration {
  urn: string;
  /** The arguments that came from a resource which has failed or been skipped. */
  argumentsFromFailed: string[];
  /** Nothing has failed, but the run does not make this resource, as with `--exclude`. */
  leftOut: boolean;
}

/**
 * Calls `handle` for each resource that fails, is skipped, or comes back without an id.
 * The SDK gets the reply only afterwards, so the engine's deletes wait. If `handle` throws, the program fails.
 */
export function onUnsuccessfulRegistration(run: object, handle: (failure: FailedRegistration) => Promise<void>): void {
  const monitor = run as { registerResource(request: Request, reply: Reply): unknown };
  const register = monitor.registerResource.bind(monitor);
  const unsuccessful = new Set<string>();
  const anyUnsuccessful = (urns: string[]): boolean => urns.some((urn) => unsuccessful.has(urn));

  monitor.registerResource = (request, reply) =>
    register(request, (error, response) => {
      // Newer engines report a resource that they have skipped as a success.
      const provider = request.getProvider().replace(/::[^:]*$/, "");
      const isSkipped = anyUnsuccessful([request.getParent(), provider, ...request.getDependenciesList()]);
      const succeeded = response?.getResult() === SUCCESS && !isSkipped;
      if (!response || (succeeded && response.getId() !== "")) return reply(error, response);
      if (!succeeded) unsuccessful.add(response.getUrn());
      const argumentsFromFailed = [...request.getPropertydependenciesMap().entries()]
        .filter(([, sources]) => anyUnsuccessful(sources.getUrnsList()))
        .map(([name]) => name);
      handle({ urn: response.getUrn(), argumentsFromFailed, leftOut: succeeded }).then(
        () => reply(error, response),
        reply,
      );
    });
}
