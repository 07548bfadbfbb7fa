// Types for `tsc --checkJs`: what nosolicit.js and Mover.php pass to each other, and the part of
// Roundcube's client that the script uses.

/** A press of a button or of the menu's entry. Each id is written as UID-FOLDER. */
type Press = { ids: string[]; place: string; byKeyboard: boolean };
type Move = { from: string; uids: string; to: string };
type Undo = { wayBack: Move[]; byKeyboard: boolean };
/** The answer to a press or an undo. `wayBack` is empty if nothing was moved. */
type Outcome = {
  text: string;
  isUndo: boolean;
  wayBack: Move[];
  unread: { folder: string; count: number }[];
};

interface MessageList {
  addEventListener(name: "select", listener: () => void): void;
  focus(): void;
  get_selection(withHiddenChildren: boolean): string[];
}

interface Window {
  rcmail?: {
    env: {
      extwin?: boolean;
      mailbox?: string;
      uid?: string;
      search_request?: string;
      message_commands: string[];
      messages?: Record<string, { flags?: { nosolicit?: { label: string; summary: string } } }>;
      /** The folders out of which the menu's entry moves nothing. Unset while choices are off. */
      nosolicit_barred?: string[];
      /** An expression for the names of further such folders. */
      nosolicit_junk: string;
    };
    message_list?: MessageList;
    addEventListener(
      name: "insertrow",
      listener: (event: { uid: string; row: { obj: HTMLElement } }) => void,
    ): void;
    addEventListener(name: "init" | "responseafterlist", listener: () => void): void;
    addEventListener(name: "plugin.nosolicit-outcome", listener: (outcome: Outcome) => void): void;
    command(name: string, props: Press | Undo): void;
    enable_command(...namesAndState: [...(string | string[])[], boolean]): void;
    get_label(key: string): string;
    get_message_mailbox(row: string): string;
    http_post(action: string, data: object, lock: string): void;
    is_framed(): boolean;
    is_multifolder_listing(): boolean;
    refresh_list(): void;
    register_command<Props>(
      name: string,
      run: (props: Props, element?: HTMLElement, event?: UIEvent) => void,
      isEnabled: boolean,
    ): void;
    set_busy(isBusy: boolean, label: string): string;
    set_unread_count(folder: string, count: number, isInTitle: boolean): void;
    show_contentframe(isShown: boolean): void;
    url(action: string, query: object): string;
  };
}
