/**
 * Tracks the requests that plugins make for devices, such as to grab one. A request lasts while its
 * device is unplugged. Each device's driver is told whether there is any request for it.
 */
export class DeviceRequests<Request extends { device: string }> {
  #requests = new Set<Request>();
  #drivers = new Map<string, (wanted: boolean) => void>();

  /** Adds a request, until it is disposed or cleared. */
  add(request: Request): Disposable {
    this.#requests.add(request);
    this.#notifyDriver(request.device);
    return {
      [Symbol.dispose]: () => {
        if (this.#requests.delete(request)) this.#notifyDriver(request.device);
      },
    };
  }

  /** Returns the requests for one device. */
  of(device: string): Request[] {
    return [...this.#requests].filter((request) => request.device === device);
  }

  /** Registers the callback of the driver of `device`. */
  offer(device: string, driver: (wanted: boolean) => void): Disposable {
    this.#drivers.set(device, driver);
    if (this.of(device).length > 0) driver(true);
    return { [Symbol.dispose]: () => void this.#drivers.delete(device) };
  }

  /** Removes all requests, and returns them. */
  clear(): Request[] {
    const requests = [...this.#requests];
    this.#requests.clear();
    for (const { device } of requests) this.#notifyDriver(device);
    return requests;
  }

  #notifyDriver(device: string): void {
    this.#drivers.get(device)?.(this.of(device).length > 0);
  }
}
