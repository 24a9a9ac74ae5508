import {
  QueryClient,
  type UseMutationResult,
  type UseQueryResult,
  useInfiniteQuery,
  useMutation,
  useQuery,
} from "@tanstack/react-query";
import type { ToolInput, ToolName, ToolOutput } from "../api/contract.ts";

export type { ToolInput, ToolOutput };
export type Post = ToolOutput<"get_post_status">;
export type Version = Post["platforms"][number];
export type Client = ToolOutput<"list_user_customers">["items"][number];

export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export const queries = new QueryClient({
  // The event stream says when to look again. Aimee may run with no internet, so "offline" means nothing here.
  defaultOptions: {
    queries: {
      networkMode: "always",
      staleTime: 5000,
      retry: (tries, error) => tries < 2 && !(error instanceof Refusal && error.status < 500),
    },
    mutations: { networkMode: "always" },
  },
});

export async function call<Name extends ToolName>(
  name: Name,
  input: ToolInput<Name>,
): Promise<ToolOutput<Name>> {
  const request = {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(input),
  };
  const response = await fetch(`/api/call/${name}`, request).catch(() => {
    throw new Error("Aimee cannot be reached. Check that she is running, then try again.");
  });
  const body = await response.json().catch(() => null);
  if (response.ok) return body;
  if (response.status === 401 && name !== "get_profile")
    void queries.invalidateQueries({ queryKey: ["get_profile"] });
  throw new Refusal(
    response.status,
    body?.error?.code ?? "failed",
    body?.error?.message ?? `The server answered ${response.status}.`,
  );
}

/** Aimee proposes these for a new client. A browser that hides its zone is no reason to stop anything. */
export async function reportBrowser(): Promise<void> {
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  await call("set_browser_locale", { timezone: timeZone, language: navigator.language }).catch(
    () => undefined,
  );
}

/** Reads a tool's answer and keeps it fresh. With null for input it waits. */
export function useTool<Name extends ToolName>(
  name: Name,
  input: ToolInput<Name> | null,
): UseQueryResult<ToolOutput<Name>> {
  return useQuery({
    queryKey: [name, input],
    queryFn: () => call(name, input as ToolInput<Name>),
    enabled: input !== null,
  });
}

type ItemOf<Name extends ToolName> = ToolOutput<Name> extends { items: (infer Item)[] } ? Item : never;

export interface List<Item> {
  /** Undefined until the first page is there. */
  items: Item[] | undefined;
  error: Error | null;
  /** Present while there is another page. */
  more: (() => void) | undefined;
}

export function useList<Name extends ToolName>(name: Name, input: ToolInput<Name>): List<ItemOf<Name>> {
  const { data, error, hasNextPage, fetchNextPage } = useInfiniteQuery({
    queryKey: [name, input, "pages"],
    queryFn: async ({ pageParam }) =>
      (await call(name, { ...input, cursor: pageParam })) as unknown as {
        items: ItemOf<Name>[];
        next_cursor: string | null;
      },
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.next_cursor,
  });
  return {
    items: data?.pages.flatMap((page) => page.items),
    error,
    more: hasNextPage ? () => void fetchNextPage({ cancelRefetch: false }) : undefined,
  };
}

/** Does something, then has everything on the page look again. */
export function useTask<Input, Output>(
  task: (input: Input) => Promise<Output>,
): UseMutationResult<Output, Error, Input> {
  return useMutation({ mutationFn: task, onSettled: () => void queries.invalidateQueries() });
}

export function useAction<Name extends ToolName>(
  name: Name,
): UseMutationResult<ToolOutput<Name>, Error, ToolInput<Name>> {
  return useTask((input: ToolInput<Name>) => call(name, input));
}

export async function upload(file: File, client_id?: number): Promise<ToolOutput<"upload_media">> {
  if (file.size > 20 * 1024 * 1024) throw new Error(`${file.name} is over the limit of 20 MB.`);
  const dataUrl = await new Promise<string>((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result));
    reader.onerror = () => reject(new Error(`${file.name} could not be read.`));
    reader.readAsDataURL(file);
  });
  return call("upload_media", { client_id, name: file.name, data: dataUrl.slice(dataUrl.indexOf(",") + 1) });
}
