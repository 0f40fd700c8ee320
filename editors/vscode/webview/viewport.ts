// Pans and zooms the picture in a frame, by mouse or by keyboard.

const ZOOM_STEP = 1.25;
const KEY_STEP = 40;
/** A press that moves further than this many pixels is a drag, and no click. */
const CLICK_SLACK = 4;

export class Viewport {
  private x = 0;
  private y = 0;
  private scale = 1;
  /** Until the user moves the picture, it stays fitted as it or the frame changes. */
  private isFitted = true;
  private press: { x: number; y: number; isDrag: boolean; target: EventTarget | null } | undefined;

  /** `onClick` says whether the click leads away from the page. */
  constructor(
    private readonly frame: HTMLElement,
    onClick: (target: Element) => boolean,
  ) {
    new ResizeObserver(() => {
      this.update();
    }).observe(frame);
    frame.addEventListener("wheel", this.wheel, { passive: false });
    frame.addEventListener("keydown", this.key);
    frame.addEventListener(
      "pointerdown",
      ({ clientX: x, clientY: y, target, button, pointerId }) => {
        if (button === 0) {
          this.press = { x, y, isDrag: false, target };
          frame.setPointerCapture(pointerId);
        }
      },
    );
    frame.addEventListener("pointermove", this.drag);
    // VS Code learns by polling that a page has the focus. If a click that leads to the source took
    // it, that news could come after the editor has got it, and make this page the active one again.
    frame.addEventListener("mousedown", (event) => {
      event.preventDefault();
    });
    frame.addEventListener("pointerup", () => {
      const { press } = this;
      this.press = undefined;
      if (press && (press.isDrag || !(press.target instanceof Element && onClick(press.target)))) {
        frame.focus();
      }
    });
    frame.addEventListener("pointercancel", () => (this.press = undefined));
  }

  fit(): void {
    this.isFitted = true;
    this.update();
  }

  /** Keeps the point (x, y) of the frame in its place. */
  zoom(steps: number, x = this.frame.clientWidth / 2, y = this.frame.clientHeight / 2): void {
    const factor = Math.min(Math.max(this.scale * ZOOM_STEP ** steps, 0.02), 8) / this.scale;
    this.scale *= factor;
    this.pan((x - this.x) * (1 - factor), (y - this.y) * (1 - factor));
  }

  update(): void {
    const picture = this.frame.querySelector("svg");
    if (!picture) {
      return;
    }
    if (this.isFitted) {
      const { width, height } = picture.viewBox.baseVal;
      const { clientWidth, clientHeight } = this.frame;
      this.scale = Math.min(1, clientWidth / width, clientHeight / height);
      [this.x, this.y] = [(clientWidth - this.scale * width) / 2, 0];
    }
    picture.style.transform = `translate(${this.x}px, ${this.y}px) scale(${this.scale})`;
  }

  private pan(dx: number, dy: number): void {
    [this.x, this.y, this.isFitted] = [this.x + dx, this.y + dy, false];
    this.update();
  }

  private readonly wheel = (event: WheelEvent): void => {
    event.preventDefault();
    const { left, top } = this.frame.getBoundingClientRect();
    this.zoom(-event.deltaY / 100, event.clientX - left, event.clientY - top);
  };

  private readonly drag = ({ clientX: x, clientY: y }: PointerEvent): void => {
    const press = this.press;
    if (press && (press.isDrag || Math.hypot(x - press.x, y - press.y) > CLICK_SLACK)) {
      this.pan(x - press.x, y - press.y);
      this.press = { ...press, x, y, isDrag: true };
    }
  };

  private readonly key = (event: KeyboardEvent): void => {
    const along = (less: string, more: string): number =>
      Number(event.key === more) - Number(event.key === less);
    const [dx, dy] = [along("ArrowRight", "ArrowLeft"), along("ArrowDown", "ArrowUp")];
    const steps = along("-", "+") || along("-", "=");
    if (event.ctrlKey || event.metaKey || event.altKey) {
      return;
    } else if (dx !== 0 || dy !== 0) {
      this.pan(dx * KEY_STEP, dy * KEY_STEP);
    } else if (steps !== 0) {
      this.zoom(steps);
    } else if (event.key === "0") {
      this.fit();
    } else {
      return;
    }
    event.preventDefault();
  };
}
