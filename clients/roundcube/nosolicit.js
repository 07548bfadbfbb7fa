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
