// The badges in the message list, and the moves of the banner and the menu.

// Puts a badge before the subject of each row in the message list for which nosolicit.php sent one.
window.rcmail?.addEventListener("insertrow", ({ uid, row }) => {
  const badge = window.rcmail?.env.messages?.[uid]?.flags?.nosolicit;
  const subject = row.obj.querySelector(".subject a");
  if (!badge || !subject || subject.querySelector(".nosolicit-badge")) {
    return;
  }
  const element = document.createElement("small");
  element.className = "nosolicit-badge";
  element.title = badge.summary;
  element.textContent = badge.label;
  subject.prepend(element, " ");
});

window.rcmail?.addEventListener("init", () => {
  const page = window.rcmail;
  if (!page?.env.nosolicit_barred) {
    return;
  }
  const MOVE = "plugin.nosolicit-move";
  const UNDO = "plugin.nosolicit-undo";
  const UNWANTED = "plugin.nosolicit-unwanted";
  /** How long an outcome stays, in milliseconds, unless the keyboard is in use. */
  const OUTCOME_TIME = 30_000;

  // The list's page moves the message that a preview shows.
  const mover = (page.is_framed() && window.parent.rcmail) || page;
  const buttons = /** @type {NodeListOf<HTMLButtonElement>} */ (
    document.querySelectorAll("#message-objects .nosolicit-moves button")
  );
  for (const button of buttons) {
    const ids = [button.parentElement?.dataset.message ?? ""];
    button.addEventListener("click", (event) => {
      mover.command(MOVE, { ids, place: button.value, byKeyboard: event.detail === 0 });
    });
  }
  if (mover !== page) {
    return;
  }

  const { env, message_list: list } = page;
  const otherWindows = new BroadcastChannel(`nosolicit ${location.pathname}`);
  /** The messages that have left, so that a second press on one does nothing. */
  const moved = new Set();
  /** @type {Press} */
  let lastPress = { ids: [], place: "", byKeyboard: false };
  /** @type {HTMLElement | undefined} The outcome that gets the focus once the list is new. */
  let awaitsFocus;

  /** @type {(action: string, data: object) => void} */
  const send = (action, data) => {
    const context = { _mbox: env.mailbox, _search: env.search_request };
    // Roundcube runs no command while it is busy, which is until the answer has come.
    page.http_post(action, { ...data, ...context }, page.set_busy(true, "movingmessage"));
  };

  /** @param {Press} press */
  const move = (press) => {
    if (!press.ids.some((id) => moved.has(id))) {
      lastPress = press;
      send(MOVE, { _ids: press.ids, _place: press.place });
    }
  };

  /** The open message, or the selected rows without what a collapsed thread hides. */
  const selection = () =>
    (list ? list.get_selection(false) : [env.uid ?? ""]).map((row) => ({
      uid: String(row).split("-")[0],
      folder: page.get_message_mailbox(row),
    }));

  const updateMenu = () => {
    const messages = selection();
    const junk = new RegExp(env.nosolicit_junk, "i");
    const isBarred = messages.some(
      ({ folder }) => env.nosolicit_barred?.includes(folder) || junk.test(folder),
    );
    // An attached message has a UID such as 5.2, and cannot be moved.
    const areWhole = messages.every(({ uid }) => /^\d+$/.test(uid));
    page.enable_command(UNWANTED, messages.length > 0 && areWhole && !isBarred);
  };

  /** @type {(label: string, act: (event: MouseEvent) => void) => HTMLElement} */
  const outcomeButton = (label, act) => {
    const button = document.createElement("button");
    button.type = "button";
    button.textContent = page.get_label(label);
    // The second half of a double click may land here.
    button.addEventListener("click", (event) => event.detail > 1 || act(event));
    return button;
  };

  /** @type {(text: string, wayBack: Move[]) => HTMLElement} */
  const showOutcome = (text, wayBack) => {
    const box = document.createElement("section");
    const words = document.createElement("p");
    words.textContent = text;
    words.setAttribute("role", "alert");
    box.append(words);
    if (wayBack.length > 0) {
      const undo = (/** @type {MouseEvent} */ event) =>
        page.command(UNDO, { wayBack, byKeyboard: event.detail === 0 });
      box.append(outcomeButton("nosolicit.undo", undo));
    }
    const close = () => {
      box.remove();
      list?.focus();
    };
    box.append(outcomeButton("close", close));
    box.addEventListener("keydown", (event) => {
      // The list would take the keys for its own.
      event.stopPropagation();
      if (event.key === "Escape") {
        close();
      }
    });
    box.className = "nosolicit-outcome";
    box.tabIndex = -1;
    document.querySelector("body > .nosolicit-outcome")?.remove();
    document.body.append(box);
    if (!lastPress.byKeyboard) {
      setTimeout(() => box.remove(), OUTCOME_TIME);
    }
    return box;
  };

  /** Reloads the list, and selects nothing. A second click then meets no other message's button. */
  const reloadList = () => {
    page.show_contentframe(false);
    page.refresh_list();
  };

  /** @param {Outcome} outcome */
  const finish = (outcome) => {
    const { text, isUndo, wayBack } = outcome;
    lastPress.ids.forEach((id) => moved.add(id));
    otherWindows.postMessage(outcome);
    if (!list && isUndo && wayBack.length > 0) {
      // The message has a new UID, and every link of this page holds the old one.
      const [{ from, uids }] = wayBack;
      const query = { _mbox: from, _uid: uids, _extwin: env.extwin ? 1 : null, _undone: 1 };
      location.replace(page.url("show", query));
      return;
    }
    const box = showOutcome(text, isUndo ? [] : wayBack);
    if (list) {
      awaitsFocus = lastPress.byKeyboard ? box : undefined;
      reloadList();
    } else {
      page.enable_command(env.message_commands, UNWANTED, false);
      buttons.forEach((button) => (button.disabled = true));
      box.focus();
    }
  };

  page.register_command(MOVE, move, true);
  page.register_command(UNDO, (/** @type {Undo} */ { wayBack, byKeyboard }) => {
    lastPress = { ids: [], place: "", byKeyboard };
    send(UNDO, { _moves: wayBack });
  }, true);
  page.register_command(UNWANTED, (_props, _element, event) => {
    const ids = selection().map(({ uid, folder }) => `${uid}-${folder}`);
    move({ ids, place: "unwanted", byKeyboard: !event?.detail });
  }, false);
  page.addEventListener("plugin.nosolicit-outcome", finish);
  page.addEventListener("responseafterlist", () => {
    awaitsFocus?.focus();
    awaitsFocus = undefined;
  });
  list?.addEventListener("select", updateMenu);
  updateMenu();

  otherWindows.addEventListener("message", (/** @type {MessageEvent<Outcome>} */ { data }) => {
    for (const { folder, count } of data.unread) {
      page.set_unread_count(folder, count, folder === "INBOX");
    }
    const isTouched = data.unread.some(({ folder }) => folder === env.mailbox);
    if (list && (isTouched || page.is_multifolder_listing())) {
      reloadList();
    }
  });
  if (!list && new URLSearchParams(location.search).has("_undone")) {
    showOutcome(page.get_label("nosolicit.undone"), []).focus();
  }
});
