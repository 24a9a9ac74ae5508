import { Command, InvalidArgumentError, Option } from "commander";
import { type Config, readConfig } from "../core/config.ts";
import { readEnvFile } from "../core/env-file.ts";
import { AppError } from "../core/errors.ts";
import { version } from "../core/paths.ts";

// Each command is imported when it is chosen, so that `--help` and a bad setting answer at once.

const json = (): Option => new Option("--json", "print JSON").default(false);

function whole(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

function share(text: string): number {
  const value = text.endsWith("%") ? Number(text.slice(0, -1)) / 100 : Number(text);
  if (!text || !(value >= 0 && value <= 1))
    throw new InvalidArgumentError("It must be from 0 to 1, or a percentage such as 80%.");
  return value;
}

const program = new Command("aimee").description("A self-hosted marketing assistant.").version(version);

let config: Config;
program.hook("preAction", () => {
  config = readConfig({ ...readEnvFile(".env"), ...process.env });
});

program
  .command("start")
  .description("run Aimee and print a sign-in link")
  .addOption(
    new Option("--role <role>", "what this process does").choices(["all", "web", "worker"]).default("all"),
  )
  .option(
    "--ignore-key",
    "start although the encryption key is lost; what it sealed must be entered again",
    false,
  )
  .action(async ({ role, ignoreKey }) =>
    (await import("./commands/start.ts")).start(config, role, ignoreKey),
  );

program
  .command("chat")
  .description("talk to Aimee in the terminal")
  .option("--conversation <name>", "the conversation to continue", "main")
  .option("--client <id>", "the client that it is about", whole)
  .action(async ({ conversation, client }) =>
    (await import("./commands/chat.ts")).chat(config, conversation, client),
  );

program
  .command("call")
  .description("call a tool, or list them all")
  .argument("[tool]")
  .argument("[json]", "its input, or - to read that from standard input", "{}")
  .addOption(json())
  .action(async (tool: string | undefined, input: string, options) => {
    const { call, listTools } = await import("./commands/call.ts");
    return tool ? call(config, tool, input, options.json) : listTools(options.json);
  });

program
  .command("runs")
  .description("list runs, or show one")
  .argument("[run]", "the run to show", whole)
  .option("--client <id>", "only this client's", whole)
  .option("--conversation <name>", "only this conversation's")
  .option("--status <status>", "queued, running, done or failed")
  .option("--post <id>", "only those that wrote or decided on this post", whole)
  .option("--limit <count>", "how many to list", whole, 20)
  .option("--step <id>", "show this step's prompt, answer and state difference", whole)
  .option("--compare <run>", "show the difference from another run", whole)
  .option("--export <file>", "write the run to a file that replays anywhere")
  .addOption(json())
  .action(async (run: number | undefined, options) =>
    (await import("./commands/runs.ts")).runs(config, run, options),
  );

program
  .command("replay")
  .description("run a run again, from the record or live; nothing real changes")
  .argument("<run>", "a run's id, or an exported file")
  .option("--from <step>", "the step to begin at")
  .option("--live", "call the model; any edit implies it")
  .option("--brief <text>", "edit: another brief")
  .option("--draft <text>", "edit: another draft, for the critic to read")
  .option("--platform <name>", "the one platform that --draft or --use is for")
  .option("--model <name>", "edit: another model")
  .option("--system-prompt <file>", "edit: other instructions")
  .addOption(
    new Option("--agent <agent>", "the one agent that --model or --system-prompt is for").choices([
      "liaison",
      "creator",
      "critic",
    ]),
  )
  .option("--use", "replay nothing: turn this fork's drafts into a new revision for review")
  .addOption(json())
  .action(async (run: string, options) =>
    (await import("./commands/replay.ts")).replay(config, run, options),
  );

program
  .command("eval")
  .description("score the configured model on exported runs, or on the shipped briefs")
  .argument("[folder]", "a folder of exported runs")
  .option("--threshold <share>", "fail if fewer than this share of cases pass", share, 0.8)
  .option("--baseline <file>", "an earlier report to show beside this one")
  .option("--out <file>", "write the report here")
  .addOption(json())
  .action(async (folder: string | undefined, options) =>
    (await import("./commands/eval.ts")).evaluateModel(config, folder, options),
  );

program
  .command("import")
  .description("put the posts of a CSV, TSV or xlsx file up for review")
  .argument("<file>")
  .requiredOption("--client <id>", "whose posts they are", whole)
  .option("--dry-run", "only show what would be imported")
  .addOption(
    new Option("--date-order <order>", "how to read a date such as 03/04/2027").choices([
      "dmy",
      "mdy",
      "ymd",
    ]),
  )
  .option("--platform <names>", "for rows that name none, separated by commas")
  .option("--encoding <name>", "such as windows-1251; detected if left out")
  .option("--sheet <name>", "the sheet to read; the first with posts if left out")
  .option("--skip-bad-rows", "import the good rows although others are bad")
  .addOption(json())
  .action(async (file: string, options) =>
    (await import("./commands/import.ts")).importFile(config, file, options),
  );

program
  .command("doctor")
  .description("probe every part, and say how to mend what is broken")
  .addOption(json())
  .action(async (options) => (await import("./commands/doctor.ts")).doctor(config, options.json));

program
  .command("login")
  .description("print a one-time sign-in link")
  .argument("[email]", "whose link it is; the first admin's if left out")
  .addOption(json())
  .action(async (email: string | undefined, options) =>
    (await import("./commands/login.ts")).login(config, email, options.json),
  );

program
  .command("backup")
  .description("write all data, checkpoints and media to one file; Aimee may be running")
  .argument("[file]", "a new file; named for the time if left out")
  .addOption(json())
  .action(async (file: string | undefined, options) =>
    (await import("./commands/backup.ts")).backup(config, file, options.json),
  );

program
  .command("restore")
  .description("load a backup; publishing is then paused until an admin confirms")
  .argument("<file>")
  .option("--replace", "discard the data that the database holds")
  .option("--ignore-key", "restore although the encryption key is not the backup's")
  .addOption(json())
  .action(async (file: string, options) =>
    (await import("./commands/restore.ts")).restore(config, file, options),
  );

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof AppError)) throw error;
  const { code, message } = error;
  if (process.argv.includes("--json")) console.log(JSON.stringify({ error: { code, message } }));
  console.error(message);
  process.exitCode = 1;
}
