import { Dates } from "./dates.tsx";
import "./calendar.css";
import { ChevronLeft, ChevronRight } from "lucide-react";
import { DateTime } from "luxon";
import { type ReactNode, useEffect, useState } from "react";
import { call, useList, useTool } from "../../server.ts";
import { ForOneClient, useSession } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { Note, Problem } from "../../ui/feedback.tsx";
import { Page, Tabs } from "../../ui/layout.tsx";
import { Days, type Delivery } from "./days.tsx";
import { Pause, pausesOn } from "./pause.tsx";
import { Rhythm } from "./rhythm.tsx";
import { ScheduleDialog } from "./schedule-dialog.tsx";
import { targetOf, useWarnedMove } from "./warning.tsx";

export default function CalendarPage(): ReactNode {
  const { clientId, clients } = useSession();
  const oneClient = clients.length === 1 ? clients[0]?.id : clientId;
  const [unit, setUnit] = useState<"month" | "week">(innerWidth < 800 ? "week" : "month");
  const [anchor, setAnchor] = useState<DateTime>(DateTime.now().setLocale("en-GB"));
  const [opened, setOpened] = useState<Delivery>();
  const [first, last] = [anchor.startOf(unit).startOf("week"), anchor.endOf(unit).endOf("week")];
  const deliveries = useList("list_deliveries", {
    client_id: clientId,
    from: first.toFormat("yyyy-MM-dd"),
    to: last.toFormat("yyyy-MM-dd"),
    limit: 200,
  });
  const events = useTool(
    "upcoming_events",
    oneClient ? { client_id: oneClient, from: first.toFormat("yyyy-MM-dd"), days: 42 } : null,
  );
  const { more } = deliveries;
  useEffect(() => more?.(), [more]);
  const schedule = useTool("get_posting_schedule", oneClient ? { client_id: oneClient } : null).data;
  const moving = useWarnedMove();
  const move = (item: Delivery, day: string): void => {
    const hour = DateTime.fromISO(item.scheduled_at, { zone: item.timezone }).toFormat("HH:mm");
    const moved = { ...targetOf(item.post_id, [item]), scheduled_at: `${day}T${hour}` };
    moving.start({ ...moved, send: (agreed) => call("schedule_post", { ...moved, ...agreed }) });
  };
  const items = deliveries.items?.filter(({ dropped }) => !dropped).toReversed();
  return (
    <Page
      title="Calendar"
      about="Times are each client’s own. Drag a post to another day, or open it to set the time."
    >
      <div className="row spread">
        <div className="row">
          <Button aria-label={`Previous ${unit}`} onClick={() => setAnchor(anchor.minus({ [unit]: 1 }))}>
            <ChevronLeft />
          </Button>
          <Button aria-label={`Next ${unit}`} onClick={() => setAnchor(anchor.plus({ [unit]: 1 }))}>
            <ChevronRight />
          </Button>
          <h2>
            {unit === "month"
              ? anchor.toFormat("LLLL yyyy")
              : `${first.toFormat("d LLL")} – ${last.toFormat("d LLL yyyy")}`}
          </h2>
        </div>
        <Tabs
          value={unit}
          choose={setUnit}
          options={[
            ["month", "Month"],
            ["week", "Week"],
          ]}
        />
      </div>
      <Problem of={[moving, deliveries]} />
      {items?.length === 0 && (
        <Note tone="info">{`Nothing is planned for this ${unit}. Connect an account and approve a post, and it shows here on its day.`}</Note>
      )}
      <Days
        unit={unit}
        first={first}
        last={last}
        month={anchor.month}
        items={items ?? []}
        events={events.data?.items ?? []}
        isPaused={(day) => schedule !== undefined && pausesOn(schedule, day)}
        move={move}
        open={setOpened}
      />
      <ForOneClient>
        {(client) => (
          <>
            <Pause client={client} />
            <Rhythm client={client} />
            <Dates client={client} />
          </>
        )}
      </ForOneClient>
      {moving.warning}
      {opened && (
        <ScheduleDialog
          target={targetOf(opened.post_id, [opened])}
          zone={opened.timezone}
          destinations={[opened.destination]}
          at={opened.scheduled_at}
          text={opened.content}
          close={() => setOpened(undefined)}
        />
      )}
    </Page>
  );
}
