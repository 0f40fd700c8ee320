// </pre></script><script>document.title = "ran"</script>

event `"><img src=x onerror=alert(1)>`, `</script>`: controllable;
event `<!--`;

/// <b>bold</b> &amp; <a href="elsewhere.html">a link</a>
plant `<i>&lt;</i>` {
  initial `'><svg onload=alert(1)>`;
  marked `'><svg onload=alert(1)>`;
  state `'><svg onload=alert(1)>` {
    `</script>` -> `'><svg onload=alert(1)>`;
    `"><img src=x onerror=alert(1)>` -> `</text><u>`;
  }
  state `</text><u>` { `<!--` -> `</text><u>`; }
}

spec `</title><u>` {
  never `<i>&lt;</i>`.`</text><u>`;
}
