import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { useEffect, useState } from "react";
import { call, type ToolInput, type ToolOutput } from "../../server.ts";

export type Current = ToolOutput<"get_model_settings">;
export type Provider = ToolOutput<"list_model_providers">["items"][number];
export type Server = ToolInput<"list_models">;

const TYPING_MS = 400;

/** Whose key is in the form, and where it goes. */
export interface ServerChoice {
  /** Undefined until the key or the person tells. */
  provider: Provider | undefined;
  key: string;
  /** A key that was pasted for another provider. Going through the providers must not show it to each. */
  aside: { key: string; label: string; mayFit: boolean } | undefined;
  address: string;
  /** It is the server in use, so its key and models still hold. */
  inUse: boolean;
  /** Null while something is missing. */
  server: Server | null;
  /** The address is being typed, and half of one may be somebody else's. */
  unfinished: boolean;
  setKey(key: string): void;
  pick(name: Provider["name"]): void;
  typeAddress(text: string): void;
  finishAddress(): void;
  reset(): void;
}

interface Entered {
  key: string;
  picked?: Provider["name"];
  aside?: Pick<Entered, "key" | "address"> & { of: Provider };
  address?: { of: Provider["name"]; text: string; unfinished?: true };
}

export function useServerChoice(current: Current, providers: Provider[]): ServerChoice {
  const [entered, setEntered] = useState<Entered>({ key: "" });
  const { key, picked, aside } = entered;
  const addressOf = (name: Provider["name"] | null | undefined): string =>
    entered.address && entered.address.of === name
      ? entered.address.text
      : ((name === current.provider
          ? current.base_url
          : providers.find((each) => each.name === name)?.base_url) ?? "");
  // A proxy may take any provider's key, if its address was given for it.
  const forProxy = picked === "other" && addressOf(picked) !== current.base_url;
  const ownerOf = (pasted: string): Provider["name"] | undefined => {
    const words = forProxy ? [] : pasted.split(/[^\w-]+/);
    const begins = (prefix: string): boolean => words.some((word) => word.startsWith(prefix));
    return providers.find(({ key_prefixes }) => key_prefixes.some(begins))?.name;
  };
  const name = ownerOf(key) ?? picked ?? (key ? undefined : current.provider);
  const provider = providers.find((each) => each.name === name);
  const address = addressOf(name);
  const inUse = name === current.provider && address === current.base_url;
  const hasKey = key.trim() || (inUse && !current.problem) || provider?.local || name === "other";
  return {
    provider,
    key,
    aside: aside && {
      key: aside.key,
      label: aside.of.label,
      mayFit: !provider?.local && !ownerOf(aside.key),
    },
    address,
    inUse,
    server:
      name && address.trim() && hasKey
        ? { provider: name, base_url: address, api_key: key.trim() || undefined }
        : null,
    unfinished: entered.address?.unfinished ?? false,
    setKey: (key) =>
      setEntered({
        ...entered,
        key,
        aside: undefined,
        picked: (ownerOf(key) ?? picked) === picked ? picked : undefined,
      }),
    pick(next) {
      if (!provider || next === name) return setEntered({ ...entered, picked: next });
      const held = key ? { key, address: entered.address, of: provider } : aside;
      if (held?.of.name === next) setEntered({ key: held.key, address: held.address, picked: next });
      else setEntered({ key: "", picked: next, aside: held });
    },
    typeAddress: (text) =>
      name && setEntered({ ...entered, picked: name, address: { of: name, text, unfinished: true } }),
    finishAddress: () =>
      setEntered({ ...entered, address: entered.address && { ...entered.address, unfinished: undefined } }),
    reset: () => setEntered({ key: "" }),
  };
}

export type ModelList = UseQueryResult<ToolOutput<"list_models">>;

export function useModelList({ server, unfinished }: Pick<ServerChoice, "server" | "unfinished">): ModelList {
  const wanted = unfinished ? null : server;
  const text = JSON.stringify(wanted);
  const [settled, setSettled] = useState(text);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), TYPING_MS);
    return () => clearTimeout(timer);
  }, [text]);
  return useQuery({
    queryKey: ["list_models", text],
    queryFn: () => call("list_models", wanted ?? {}),
    enabled: wanted !== null && settled === text,
    // Nothing that happens in Aimee changes the list, and the key should not linger in the cache.
    staleTime: "static",
    gcTime: 0,
    retry: false,
  });
}
