// Nothing is computed here. The script only shows what the library worked out beforehand.
"use strict";

function setUpSlider(figure) {
  const steps = JSON.parse(figure.dataset.steps);
  const input = figure.querySelector("input");
  const readings = figure.querySelectorAll(".readings > div");

  function show() {
    for (const part of figure.querySelectorAll("[data-step]")) {
      part.setAttribute("display", part.dataset.step === input.value ? "inline" : "none");
    }
    const spoken = steps[input.value].map((text, index) => {
      const [name, value] = readings[index].children;
      value.textContent = text;
      return `${name.textContent} ${text}`;
    });
    input.setAttribute("aria-valuetext", spoken.join(", "));
  }

  input.disabled = false;
  input.addEventListener("input", show);
  show();
}

function setUpTable(sheet) {
  const cells = [...sheet.querySelectorAll("td[id]")];
  const inspector = sheet.querySelector(".inspector");
  const [close, details] = inspector.children;
  const hint = details.firstElementChild;
  const moves = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

  function choose(chosen) {
    for (const cell of cells) {
      cell.classList.toggle("chosen", cell === chosen);
      // The table is one stop for the Tab key.
      cell.firstElementChild.tabIndex = cell === (chosen ?? cells[0]) ? 0 : -1;
    }
    details.replaceChildren(chosen ? chosen.lastElementChild.content.cloneNode(true) : hint);
    inspector.classList.toggle("open", Boolean(chosen));
    close.hidden = !chosen;
  }

  function neighbour(cell, [down, across]) {
    const rows = cell.closest("table").rows;
    let [row, column] = [cell.parentElement.rowIndex, cell.cellIndex];
    do {
      cell = rows[(row += down)]?.cells[(column += across)];
    } while (cell && !cell.id);
    return cell;
  }

  function followAddress() {
    const target = document.getElementById(location.hash.slice(1));
    choose(cells.includes(target) ? target : null);
    for (const cell of cells) {
      cell.classList.toggle("named", cell.dataset.errata.split(" ").includes(target?.id));
    }
    const note = sheet.querySelector(".outlined");
    note.hidden = !target?.dataset.title;
    note.textContent = `Outlined: ${target?.dataset.title ?? ""}`;
  }

  for (const cell of cells) {
    cell.addEventListener("focusin", () => choose(cell));
    cell.addEventListener("click", () => choose(cell));
    cell.addEventListener("keydown", (event) => {
      if (event.key === "Escape") choose(null);
      if (!(event.key in moves) || event.altKey) return;
      event.preventDefault();
      neighbour(cell, moves[event.key])?.firstElementChild.focus();
    });
  }
  close.addEventListener("click", () => choose(null));
  window.addEventListener("hashchange", followAddress);
  inspector.hidden = false;
  followAddress();
}

function setUpSources(sources) {
  const lines = [...sources.querySelectorAll(".line")];
  if (!lines.length) return;
  const peek = sources.querySelector(".peek");
  const pairsOf = (line) => line.dataset.pairs.split(" ");
  const sideOf = (line) => line.closest("section");
  let current = null;

  function isOnScreen(line) {
    const { top, bottom } = line.getBoundingClientRect();
    return top >= 0 && bottom <= innerHeight;
  }

  // Counterparts that lie off the screen, as they do on a phone, are copied to its foot.
  function showPeek() {
    const others = lines.filter((l) => l.matches(".lit") && sideOf(l) !== sideOf(current));
    peek.hidden = !current || !isOnScreen(current) || others.every(isOnScreen);
    peek.textContent = peek.hidden ? "" : others.map((l) => l.textContent.trim()).join("\n");
  }

  function light(chosen) {
    current = chosen;
    const pairs = chosen ? pairsOf(chosen) : [];
    for (const line of lines) {
      line.classList.toggle("lit", pairsOf(line).some((pair) => pairs.includes(pair)));
    }
    showPeek();
  }

  for (const listing of sources.querySelectorAll(".paired")) {
    const own = [...listing.querySelectorAll(".line")];
    listing.addEventListener("pointermove", (event) => {
      if (event.pointerType === "mouse") light(event.target.closest(".line"));
    });
    listing.addEventListener("pointerleave", (event) => {
      if (event.pointerType === "mouse") light(null);
    });
    listing.addEventListener("click", (event) => light(event.target.closest(".line")));
    listing.addEventListener("keydown", (event) => {
      if (event.key === "Escape") light(null);
      const move = { ArrowUp: -1, ArrowDown: 1 }[event.key];
      const next = own[own.indexOf(current) + move];
      if (!next) return;
      event.preventDefault();
      if (!isOnScreen(next)) next.scrollIntoView({ block: "center" });
      light(next);
    });
  }
  sources.addEventListener("change", () => light(null));
  window.addEventListener("scroll", showPeek, { passive: true });
  document.querySelector(".hint").hidden = false;
}

document.querySelectorAll(".sources").forEach(setUpSources);
document.querySelectorAll(".slider").forEach(setUpSlider);
document.querySelectorAll(".sheet").forEach(setUpTable);
