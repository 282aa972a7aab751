// This type has its own file, so that users' compilers need not load zod for it.
export interface ListedServer {
  /** The API ID, if the list tells it. */
  id?: string;
  /** Its name in the portal. */
  name: string;
}
