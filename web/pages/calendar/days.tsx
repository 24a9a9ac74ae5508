import { Repeat } from "lucide-react";
import { DateTime, Info, Interval } from "luxon";
import { type ReactNode, useRef, useState } from "react";
import { useLocation } from "wouter";
import type { ToolOutput } from "../../server.ts";
import { useCan, usePlatformLabel } from "../../shell/session.tsx";
import { PlatformMark } from "../../ui/draft.tsx";
import { toneOf } from "../../ui/feedback.tsx";

export type Delivery = ToolOutput<"list_deliveries">["items"][number];

interface Props {
  unit: "month" | "week";
  first: DateTime;
  last: DateTime;
  month: number;
  items: Delivery[];
  events: ToolOutput<"upcoming_events">["items"];
  isPaused(day: string): boolean;
  move(item: Delivery, day: string): void;
  open(item: Delivery): void;
}

const localTime = ({ scheduled_at, timezone }: Delivery): DateTime =>
  DateTime.fromISO(scheduled_at, { zone: timezone });

/** The mark already gives the platform, and a day has room for little else. */
const accountIn = (destination: string): string | undefined => /\((.+)\)$/.exec(destination)?.[1];

export function Days({ unit, first, last, month, items, events, isPaused, move, open }: Props): ReactNode {
  const can = useCan();
  const labelOf = usePlatformLabel();
  const [, navigate] = useLocation();
  const dragged = useRef<Delivery>(undefined);
  const [over, setOver] = useState<string>();
  const days = Interval.fromDateTimes(first, last)
    .splitBy({ days: 1 })
    .flatMap(({ start }) => start ?? []);

  const entry = (item: Delivery): ReactNode => {
    const movable = can("editor") && item.delivery === "pending";
    const time = localTime(item).toFormat("HH:mm");
    const account = accountIn(item.destination);
    return (
      <button
        key={`${item.post_id}-${item.platform}-${item.account_id}`}
        type="button"
        className={`entry ${toneOf(item.delivery)}`}
        aria-label={`${time} ${item.title} ${account ?? ""}, on ${labelOf(item.platform)}, ${item.delivery}`}
        title={`${item.client_name}, ${item.destination}: ${item.title}`}
        draggable={movable}
        onDragStart={({ dataTransfer }) => {
          dataTransfer.setData("text/plain", item.title);
          dragged.current = item;
        }}
        onDragEnd={() => {
          dragged.current = undefined;
          setOver(undefined);
        }}
        onClick={() => (movable ? open(item) : navigate(`/review/${item.post_id}`))}
      >
        <span className="row">
          <PlatformMark platform={item.platform} />
          <strong>{time}</strong>
          {item.repeats && <Repeat size={12} />}
        </span>{" "}
        <span className="entry-title">{item.title}</span>{" "}
        {account && <span className="entry-title entry-account">{account}</span>}
      </button>
    );
  };

  return (
    <div className="calendar" data-unit={unit}>
      {Info.weekdays("short", { locale: "en" }).map((name) => (
        <div key={name} className="weekday">
          {name}
        </div>
      ))}
      {days.map((day) => {
        const date = day.toFormat("yyyy-MM-dd");
        return (
          <section
            key={date}
            className="day"
            aria-label={day.toFormat("d LLLL")}
            data-outside={unit === "month" && day.month !== month}
            data-paused={isPaused(date)}
            data-over={over === date}
            onDragOver={(event) => {
              event.preventDefault();
              setOver(date);
            }}
            onDrop={(event) => {
              event.preventDefault();
              if (dragged.current && localTime(dragged.current).toISODate() !== date)
                move(dragged.current, date);
            }}
          >
            <span
              className="date"
              data-today={day.hasSame(DateTime.now(), "day")}
              data-weekday={day.toFormat("ccc")}
            >
              {day.day}
            </span>
            {isPaused(date) && <span className="paused">Paused</span>}
            {events
              .filter((event) => event.date === date)
              .map(({ name, kind }) => (
                <span key={name} className="occasion" data-kind={kind}>
                  {name}
                </span>
              ))}
            {items.filter((item) => localTime(item).toISODate() === date).map(entry)}
          </section>
        );
      })}
    </div>
  );
}
