package io.chainstitch.page;

import static io.chainstitch.page.Samples.page;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;
import org.openqa.selenium.Rectangle;
import org.openqa.selenium.interactions.PointerInput;

/** The address, the keyboard, touch and a narrow window. */
class ControlsPageIT extends InBrowser {
  @Test
  void theKeyboardAloneGetsFromTheMapToAChainAndBack() throws IOException {
    browser.open(page(incident()));

    browser.find("#map-colour").sendKeys(Keys.TAB);
    // Past three links and the user.
    browser.actions().sendKeys(Keys.TAB.toString().repeat(4), Keys.ENTER).perform();
    assertThat(browser.texts("#map .selected:focus > title"))
        .singleElement()
        .asString()
        .startsWith("api:");
    browser.find("#chain-list tbody tr:nth-child(3) button").sendKeys(Keys.ENTER);
    assertThat(browser.text("#waterfall h2")).isEqualTo("Chain " + browser.texts(ROOT_IDS).get(2));

    browser.actions().sendKeys(Keys.ESCAPE).perform();
    assertThat(browser.text("#selection")).contains("all hosts");
    browser.back();
    eventually(() -> assertThat(browser.text("#selection")).contains("api"));
  }

  @Test
  void draggingOverAChartSelectsTheChainsOfThatTime() throws IOException {
    browser.open(page(incident()));

    browser.actions().dragAndDropBy(browser.find("#charts .u-over"), -100, 0).perform();

    assertThat(browser.text("#selection")).contains("during", "12:00:");
    assertThat(browser.texts(ROOT_IDS)).isNotEmpty().allMatch(id -> id.matches("api-[2-5]-.*"));
  }

  @Test
  void aFingerSelectsARange() throws IOException {
    browser.open(page(incident()));

    browser
        .actions()
        .setActivePointer(PointerInput.Kind.TOUCH, "finger")
        .dragAndDropBy(browser.find("#charts .u-over"), -100, 0)
        .perform();

    eventually(() -> assertThat(browser.text("#selection")).contains("during", "12:00:"));
  }

  @Test
  void theKeyboardSelectsARange() throws IOException {
    browser.open(page(incident()));

    // Past the date and the hour of the first time, one minute up.
    browser.find("#filter-failed").sendKeys(Keys.TAB);
    browser.actions().sendKeys(Keys.TAB.toString().repeat(4), Keys.ARROW_UP).perform();

    assertThat(browser.text("#selection")).contains("12:01:00 to 12:02:00");
    assertThat(browser.text("#chain-note")).contains("Matches: 120.");
  }

  @Test
  void theAddressHoldsTheWholeViewAndBackUndoesEachStep() throws IOException {
    browser.open(page(shop()));
    List<Runnable> steps =
        List.of(
            () -> browser.find("#chain-search").sendKeys("trace-1"),
            () -> browser.find("#filter-failed").click(),
            () -> browser.find("#chain-list tbody tr:nth-child(2)").click(),
            () -> browser.find("#waterfall .origin").click(),
            () -> browser.choose("#map-colour", "errorRate"),
            () -> browser.find("#operation-list th:nth-child(2) button").click(),
            () -> browser.find("#host-search").sendKeys("cart"));
    List<Object> views = new ArrayList<>();
    for (Runnable step : steps) {
      views.add(0, view());
      step.run();
    }
    Object last = view();
    String address = browser.address();
    assertThat(views).doesNotHaveDuplicates().doesNotContain(last);

    for (Object before : views) {
      browser.back();
      eventually(() -> assertThat(view()).isEqualTo(before));
    }
    browser.visit(address);
    assertThat(view()).isEqualTo(last);
  }

  @Test
  void inANarrowWindowTheBarsFit() throws IOException {
    browser.resize(500, 900);
    browser.open(page(shop()));
    browser.find("#waterfall tbody tr").click();

    assertThat(browser.run("return document.documentElement.scrollWidth <= innerWidth"))
        .isEqualTo(true);
    Rectangle frame = browser.find("#waterfall").getRect();
    Rectangle bar = browser.find("#waterfall tbody .bar").getRect();
    assertThat(bar.width).isGreaterThan(frame.width * 3 / 4);
    assertThat(bar.x + bar.width).isLessThan(frame.x + frame.width);
  }

  private Object view() {
    return browser.run(
        """
        const values = [...document.querySelectorAll('input, select')].map(it => it.value + it.checked);
        return values + document.body.innerText""");
  }
}
