/**
 * Calls `take` with each file that is dropped on the page or pasted into it.
 * @param {(file: File) => unknown} take
 */
export function acceptPictures(take) {
  const { classList } = document.body;
  addEventListener('dragover', (event) => {
    event.preventDefault();
    classList.add('dropping');
  });
  addEventListener('dragleave', () => classList.remove('dropping'));
  addEventListener('drop', (event) => {
    event.preventDefault();
    classList.remove('dropping');
    for (const file of event.dataTransfer?.files ?? []) take(file);
  });
  addEventListener('paste', (event) => {
    for (const file of event.clipboardData?.files ?? []) take(file);
  });
}
