// A page that refreshes itself must not go on saying that all is well once the service has gone.
document.addEventListener("htmx:afterRequest", (event) => {
  if (event.detail.successful !== true) document.getElementById("stale").hidden = false;
});
document.addEventListener("htmx:beforeOnLoad", (event) => {
  if (event.detail.xhr.status < 400) document.getElementById("stale").hidden = true;
});

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

// A link from a patient's page names a field of the record.
document.querySelector(".fields mark")?.scrollIntoView({ block: "center" });
