import "./particulars.css";
import { AtSign, BookOpenText, CalendarDays, Clock, Globe, Plug, Repeat, Users } from "lucide-react";
import type { ReactNode } from "react";

const ICONS = {
  time: Clock,
  zone: Globe,
  destination: AtSign,
  readers: Users,
  series: Repeat,
  account: Plug,
  days: CalendarDays,
  sources: BookOpenText,
};
type ParticularKind = keyof typeof ICONS;

/** What an approval covers besides the words: when and where the post goes out, its days, and its sources. */
export function Particulars({ children }: { children: ReactNode }): ReactNode {
  return <div className="particulars">{children}</div>;
}

export function Particular({
  kind,
  action,
  children,
}: {
  kind: ParticularKind;
  action?: ReactNode;
  children: ReactNode;
}): ReactNode {
  const Icon = ICONS[kind];
  return (
    <div className="particular" data-kind={kind}>
      <Icon />
      <p className="verbatim" aria-live="polite">
        {children}
      </p>
      {action}
    </div>
  );
}
