// Content that is too long or too wide for its page is made smaller, so that every page keeps its number.
// Where scripts are off, it runs on to another sheet of paper and nothing is lost.
document.body.classList.add("fitted");
const overflows = article =>
  article.scrollHeight > article.clientHeight + 1 || article.scrollWidth > article.clientWidth + 1;
let tooLong = [...document.querySelectorAll("article")];
for (let zoom = 0.95; zoom > 0.2; zoom *= 0.92) {
  tooLong = tooLong.filter(overflows);
  for (const article of tooLong) article.style.zoom = zoom;
}
