/** What plugins ask of devices. It stands while a device is away, and its driver is kept told. */
export class DeviceRequests<Wish extends { device: string }> {
  #wishes = new Set<Wish>();
  #drivers = new Map<string, (wanted: boolean) => void>();

  /** Adds a wish, until disposed or cleared. */
  add(wish: Wish): Disposable {
    this.#wishes.add(wish);
    this.#tell(wish.device);
    return {
      [Symbol.dispose]: () => void (this.#wishes.delete(wish) && this.#tell(wish.device)),
    };
  }

  /** The wishes for one device. */
  of(device: string): Wish[] {
    return [...this.#wishes].filter((wish) => wish.device === device);
  }

  /** Registers the function that hears whether `device` is wished for. */
  offer(device: string, driver: (wanted: boolean) => void): Disposable {
    this.#drivers.set(device, driver);
    if (this.of(device).length > 0) driver(true);
    return { [Symbol.dispose]: () => void this.#drivers.delete(device) };
  }

  /** Ends every wish, and gives them. */
  clear(): Wish[] {
    const wishes = [...this.#wishes];
    this.#wishes.clear();
    for (const { device } of wishes) this.#tell(device);
    return wishes;
  }

  #tell(device: string): void {
    this.#drivers.get(device)?.(this.of(device).length > 0);
  }
}
