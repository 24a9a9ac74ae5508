import "./model.css";
import type { ReactNode } from "react";
import { type ToolOutput, useAction, useTool } from "../../server.ts";
import { Button } from "../../ui/button.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import { Section } from "../../ui/layout.tsx";
import { forgetAttempt, useAttempt } from "./model-attempt.ts";
import { ModelBadge } from "./model-badge.tsx";
import { ModelForm } from "./model-form.tsx";

export function Model(): ReactNode {
  const current = useTool("get_model_settings", {}).data;
  const providers = useTool("list_model_providers", {}).data?.items;
  const clearing = useAction("clear_model_settings");
  const attempt = useAttempt();
  if (!current || !providers) return null;
  const { source, problem } = current;
  const local = providers.some(({ name, local }) => local && name === current.provider);
  const disconnect = (): void => {
    if (!confirm("Forget the saved key? With no other model, Aimee will only lay out your own words."))
      return;
    forgetAttempt();
    clearing.mutate({});
  };
  return (
    <Section title="Model" about={about(current)} actions={<ModelBadge current={current} local={local} />}>
      {problem && <Note tone="warn">{problem}</Note>}
      {clearing.isSuccess && source !== "settings" && (
        <Note tone="warn" role="status">
          {source === "none"
            ? "Disconnected. Aimee is in basic mode now, and only lays out your own words."
            : "Disconnected. Aimee is back on the model that is set in the environment."}
        </Note>
      )}
      <Problem of={[clearing]} />
      <ModelForm key={clearing.submittedAt} current={current} providers={providers}>
        {source === "settings" && (
          <Button
            look="danger"
            busy={clearing.isPending}
            disabled={attempt?.stage === "saving"}
            onClick={disconnect}
          >
            Disconnect
          </Button>
        )}
      </ModelForm>
    </Section>
  );
}

function about({ source, models }: ToolOutput<"get_model_settings">): string {
  if (!models) return "Paste a key from an AI provider. It is stored encrypted and never shown again.";
  const writes = `Aimee writes with ${models.creator || "the best model that is installed"}.`;
  return source === "environment"
    ? `${writes} That is set in the environment, and what you save here comes first.`
    : writes;
}
