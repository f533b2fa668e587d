// meshcat's viewer, with lights and a camera that suit the scene.
class Stage {
  constructor(content) {
    const { THREE, Viewer } = MeshCat;
    this.viewer = new Viewer(byId("pane"));
    this.points = content.framing.points.map((point) => new THREE.Vector3(...point));
    this.eye = new THREE.Vector3(...content.framing.eye);
    const bounds = new THREE.Box3().setFromPoints(this.points);
    this.centre = bounds.getCenter(new THREE.Vector3());
    this.size = bounds.getSize(new THREE.Vector3()).length();

    this.addLights();
    this.addBackdrop(content.framing.floor, content.duration === 0);
    for (const command of content.commands) {
      if (command.object) command.object.geometries = command.object.geometries.map((n) => content.geometries[n]);
      this.viewer.handle_command(command);
    }

    this.viewer.controls.addEventListener("change", () => (this.steered ||= this.grabbed));
    this.viewer.controls.addEventListener("start", () => (this.grabbed = true));
    this.viewer.controls.addEventListener("end", () => (this.grabbed = false));
    const refit = () => this.steered || this.frame();
    addEventListener("resize", refit);
    byId("fold").addEventListener("toggle", refit);
    byId("pane").addEventListener("dblclick", () => this.frame());
    byId("pane").addEventListener("pointermove", (event) => this.nameBodyUnder(event));
    byId("pane").addEventListener("pointerleave", () => (byId("tip").hidden = true));
  }

  addLights() {
    const { THREE } = MeshCat;
    const { viewer, size, centre } = this;
    viewer.delete_path(["Lights"]);
    const sky = new THREE.HemisphereLight(0xffffff, 0x8f8c88, 0.72);
    sky.position.set(0, 0, 1);
    viewer.set_object(["Lights", "Sky"], sky);

    const sun = new THREE.DirectionalLight(0xffffff, 0.38);
    const towardsSun = this.eye.clone().applyAxisAngle(new THREE.Vector3(0, 0, 1), -0.8).setZ(1.5).normalize();
    sun.position.copy(centre).addScaledVector(towardsSun, 2 * size);
    sun.target.position.copy(centre);
    sun.castShadow = true;
    sun.shadow.mapSize.set(2048, 2048);
    sun.shadow.normalBias = 0.002 * size;
    const half = 0.8 * size;
    Object.assign(sun.shadow.camera, { left: -half, right: half, bottom: -half, top: half, near: 0, far: 5 * size });
    viewer.set_object(["Lights", "Sun"], sun);
    viewer.scene.add(sun.target);
  }

  addBackdrop(floor, withAxes) {
    const { viewer, centre } = this;
    viewer.set_property(["Background"], "top_color", [0.85, 0.89, 0.94]);
    viewer.set_property(["Background"], "bottom_color", [0.98, 0.98, 0.98]);
    viewer.set_property(["Axes"], "visible", withAxes);
    const grid = new MeshCat.THREE.GridHelper(6, 12, 0xd3d8df, 0xd3d8df).rotateX(Math.PI / 2);
    grid.position.set(Math.round(centre.x), Math.round(centre.y), Math.min(0, floor) - 0.001);
    viewer.set_object(["Grid"], grid);
  }

  // Stand as near as possible with every point in the part of the window that the panel and the player leave free.
  frame() {
    const { THREE } = MeshCat;
    const { camera, controls } = this.viewer;
    const [width, height] = [Math.max(innerWidth, 200), Math.max(innerHeight, 200)];
    const panel = byId("panel").getBoundingClientRect();
    const beside = byId("fold").open && width > height;
    const left = beside ? panel.right : 0;
    const top = byId("fold").open && !beside ? panel.bottom : 0;
    const bottom = byId("player").hidden ? 0 : 52;
    camera.fov = 35;
    const margin = 1.06;
    const perPixel = Math.tan(THREE.MathUtils.degToRad(camera.fov / 2)) / height / margin;

    const right = new THREE.Vector3(0, 0, 1).cross(this.eye).normalize();
    const up = this.eye.clone().cross(right);
    const nearest = (axis, slope) => {
      const reach = (sign) => Math.max(...this.points.map((p) => sign * p.dot(axis) + slope * p.dot(this.eye)));
      return (reach(1) + reach(-1)) / (2 * slope);
    };
    const depth = Math.max(nearest(right, perPixel * (width - left)), nearest(up, perPixel * (height - top - bottom)));
    const middle = (axis) => {
      let [low, high] = [Math.min, Math.max].map((extreme) => extreme(...this.points.map((p) => p.dot(axis))));
      for (let halvings = 0; halvings < 20; halvings++) {
        const guess = (low + high) / 2;
        const seen = this.points.map((p) => (p.dot(axis) - guess) / (depth - p.dot(this.eye)));
        [low, high] = Math.max(...seen) + Math.min(...seen) > 0 ? [guess, high] : [low, guess];
      }
      return axis.clone().multiplyScalar(low);
    };
    const sight = middle(right).add(middle(up));
    const atDepth = (along) => {
      const { x, y, z } = sight.clone().addScaledVector(this.eye, along);
      return new THREE.Vector3(x, z, -y); // meshcat's camera lives in axes with y up
    };
    camera.position.copy(atDepth(depth));
    controls.target.copy(atDepth(this.centre.dot(this.eye)));
    Object.assign(camera, { near: this.size / 50, far: 200 * this.size });
    camera.setViewOffset(width, height, -left / 2, (bottom - top) / 2, width, height);
    controls.update();
    this.viewer.set_3d_pane_size();
    this.steered = false;
  }

  nameBodyUnder(event) {
    const ray = new MeshCat.THREE.Raycaster();
    const at = { x: (2 * event.clientX) / innerWidth - 1, y: 1 - (2 * event.clientY) / innerHeight };
    ray.setFromCamera(at, this.viewer.camera);
    const meshes = [];
    if (!event.buttons) this.viewer.scene.traverseVisible((object) => object.userData.label && meshes.push(object));
    const [hit] = ray.intersectObjects(meshes, false);
    const tip = Object.assign(byId("tip"), { hidden: !hit, textContent: hit?.object.userData.label });
    Object.assign(tip.style, { left: `${event.clientX + 14}px`, top: `${event.clientY + 14}px` });
  }
}
