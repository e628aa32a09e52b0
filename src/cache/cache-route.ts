import { openRoute, type Route, type RouteSettings } from '../fetch/http-route.ts';
import { longPatience, shortPatience } from '../fetch/watchdog.ts';
import type { Session } from '../store/session.ts';
import type { CacheSpec } from './spec.ts';

/** An install soon gives a cache up. A publisher has no other way, and waits. */
export function cacheRoute(session: Session, spec: CacheSpec, use: 'read' | 'write', settings: RouteSettings): Route {
  const patience = use === 'read' ? shortPatience() : longPatience();
  return openRoute({ ...settings, patience, secure: spec.keys.length === 0 }, session.signal);
}
