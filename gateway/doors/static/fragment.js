// A #fragment, such as a time in a recording, never reaches the server. Browsers keep it through
// redirects but not through a page, so it is added to the `next` of this page's links and forms.
"use strict";

{
  const withFragment = (next) => (next.includes("#") ? next : next + location.hash);
  for (const field of document.querySelectorAll("input[type=hidden][name=next]")) {
    field.value = withFragment(field.value);
  }
  for (const link of document.querySelectorAll("a[href*='next=']")) {
    const url = new URL(link.href);
    const next = url.searchParams.get("next");
    if (location.hash && next && url.origin === location.origin) {
      url.searchParams.set("next", withFragment(next));
      link.href = url;
    }
  }
  // Replacing this page keeps the Back button from leading into the sign-in again.
  const onward = document.querySelector("a#only-choice");
  if (onward) location.replace(onward.href);
}
