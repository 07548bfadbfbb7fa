// Types for `tsc --checkJs`: what the scripts pass to each other, and the part of Thunderbird's
// API that they use. The published typings describe only Manifest V2.

/** A piece of a sentence. It is a link if it has an `href`. */
type Run = { text: string; href?: string; style?: "title" | "name" };
/** A line of the notice. `toggle` is the text to click for the `inner` rows. */
type Row = { runs: Run[]; toggle?: string; inner?: Row[] };
/**
 * All that is shown for a message: a word or two, one sentence, and the whole. `isSorted` is
 * whether its classes alone take it out of the inbox.
 */
type Notice = { kind: string | null; isSorted: boolean; label: string; summary: string; rows: Row[] };
type Translate = (key: string, values?: string[]) => string;
type Banner = { notice: Notice; css: string };

declare namespace messenger {
  type Tab = { id: number };
  type Fields = Record<string, string[] | undefined>;
  type Folder = { name: string; specialUse?: string[] };
  type Message = { id: number; external: boolean; tags: string[]; folder?: Folder };
  type Event<Listener> = { addListener(listener: Listener): void };

  const i18n: { getMessage(key: string, values?: string[]): string };
  const messageDisplay: {
    getDisplayedMessages(tabId?: number): Promise<{ messages: Message[] } | null>;
    onMessagesDisplayed: Event<(tab: Tab) => void>;
  };
  const messageDisplayAction: {
    setLabel(details: { tabId: number; label: string }): Promise<void>;
    setTitle(details: { tabId: number; title: string | null }): Promise<void>;
    setIcon(details: { tabId: number; path: string }): Promise<void>;
    enable(tabId: number): Promise<void>;
    disable(tabId?: number): Promise<void>;
  };
  const messages: {
    getHeaders?(id: number, options: { decodeHeaders: boolean }): Promise<Fields>;
    getFull(
      id: number,
      options: { decodeHeaders: boolean; decrypt: boolean },
    ): Promise<{ rawHeaders?: Fields }>;
  };
  const runtime: {
    sendMessage(request: "banner"): Promise<Banner | null>;
    onMessage: Event<(request: unknown, sender: { tab: Tab }) => Promise<Banner | null>>;
    onStartup: Event<() => void>;
  };
  const scripting: {
    messageDisplay: {
      getRegisteredScripts(): Promise<unknown[]>;
      registerScripts(scripts: { id: string; js: string[]; runAt: string }[]): Promise<unknown>;
    };
  };
  const storage: {
    local: {
      get<T extends { hosts: string[] } | { banner: string }>(defaults: T): Promise<T>;
      set(values: { hosts: string[] } | { banner: string }): Promise<void>;
    };
  };
  const tabs: {
    query(filter: { type?: string[]; active?: boolean; currentWindow?: boolean }): Promise<Tab[]>;
  };
}
