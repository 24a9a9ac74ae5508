import "./model.css";
import type { ReactNode } from "react";
import { type ToolOutput, useAction, useTool } from "../../server.ts";
import { Button } from "../../ui/button.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import { Section } from "../../ui/layout.tsx";
import { ModelForm } from "./model-form.tsx";

export function Model(): ReactNode {
  const current = useTool("get_model_settings", {}).data;
  const providers = useTool("list_model_providers", {}).data?.items;
  const clearing = useAction("clear_model_settings");
  if (!current || !providers) return null;
  const { source, problem } = current;
  const [state, tone] =
    source === "none" ? ["Basic mode", "warn"] : problem ? ["Needs its key", "bad"] : ["Connected", "good"];
  const disconnect = (): void => {
    if (confirm("Forget the saved key? With no other model, Aimee will only lay out your own words."))
      clearing.mutate({});
  };
  return (
    <Section
      title="Model"
      about={about(current)}
      actions={<span className={`badge tone-${tone}`}>{state}</span>}
    >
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
          <Button look="danger" busy={clearing.isPending} onClick={disconnect}>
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
